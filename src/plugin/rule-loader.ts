// How a plugin gets from the command line to a stage: load-plugin.ts finds and checks it, rules.ts
// wraps one of its members, and template-viewer.ts and read-viewer.ts present templates and records
// to it. Stages load their plugins through a RuleLoader.
import type { Member, PluginChoice } from '../model/plugin.js'
import type { StepContext } from '../model/step.js'
import { UsageError } from '../util/errors.js'
import { type LoadedPlugin, loadPlugin } from './load-plugin.js'
import { MEMBERS, membersOf } from './members.js'
import { setUp } from './setup.js'
import { unusedMemberWarnings } from './unused-member-warnings.js'

/**
 * Loads the plugins of one run. A plugin that several options name with identical text is loaded
 * once.
 */
export class RuleLoader {
  private readonly byChoice = new Map<unknown, LoadedPlugin>()
  private readonly all: LoadedPlugin[] = []

  /** `stages` are the names of the stages that run in this process. */
  constructor(private readonly stages: readonly string[]) {}

  /** Whether another thread can load the same plugins, and get the same answers from them. */
  get arePure(): boolean {
    return this.all.every(({ isPure }) => isPure)
  }

  /** Equal for two loaders if they loaded the same code. */
  get version(): string {
    return this.all.map(({ version }) => version).join()
  }

  /**
   * What the setup of each built-in returned. A worker takes these from the main thread and skips
   * those setups, so that a BED file is read once.
   */
  get builtInStates(): unknown[] {
    return this.all.map(({ isBuiltIn, context }) => (isBuiltIn ? context.state : undefined))
  }

  set builtInStates(states: unknown[]) {
    this.all.forEach(({ context }, i) => (context.state = states[i]))
  }

  /**
   * Loads the plugins for one member. `own` are those given to the member's own option, such as
   * --key. They are followed by those of `whole`, given to --plugin, that have this member.
   */
  async loadAll(
    member: Member,
    own: readonly PluginChoice[],
    whole: readonly PluginChoice[],
  ): Promise<LoadedPlugin[]> {
    const plugins = []
    for (const choice of own) plugins.push(await this.load(member, choice))
    for (const choice of whole) {
      const loaded = await this.load(undefined, choice)
      if (loaded.usedMembers.has(member)) plugins.push(loaded)
    }
    return plugins
  }

  /** Like `loadAll`, for `score`, `pick` and `collapse`, of which a run can have only one each. */
  async loadAtMostOne(
    member: Member,
    own: PluginChoice | undefined,
    whole: readonly PluginChoice[],
  ): Promise<LoadedPlugin | undefined> {
    const [first, second] = await this.loadAll(member, own === undefined ? [] : [own], whole)
    if (!second) return first
    const more = member === 'score' ? ', or give the other to --tie-break' : ''
    throw new UsageError(
      `a run has one ${member}, but ${first.typed} and ${second.typed} both give one`,
      `Pass each member that you want to its own option, such as ${MEMBERS[member].option}, in place of --plugin${more}.`,
    )
  }

  /**
   * Loads one plugin, which must have `member`. Under --plugin that is undefined, and all its members
   * are used. `defaults` has default options for built-ins, by their names.
   */
  async load(
    member: Member | undefined,
    choice: PluginChoice,
    defaults?: Record<string, Record<string, string>>,
  ): Promise<LoadedPlugin> {
    let loaded = defaults ? undefined : this.byChoice.get(choice)
    if (!loaded || (member && !membersOf(loaded.plugin).includes(member))) {
      loaded = await loadPlugin(choice, member, defaults)
      this.all.push(loaded)
      // A bare function becomes the member of the option it was given to, so it is cached only under
      // --plugin.
      if (!defaults && (!loaded.isBareFunction || !member)) this.byChoice.set(choice, loaded)
    }
    for (const used of member ? [member] : membersOf(loaded.plugin)) loaded.usedMembers.add(used)
    return loaded
  }

  /** Must have finished before any rule is applied. `onWarning` is given each plugin's warnings. */
  async setUp(
    context: StepContext,
    onWarning: (message: string, plugin: string) => void,
  ): Promise<void> {
    for (const warning of unusedMemberWarnings(this.all, this.stages, context.headerLine)) {
      context.warn(warning)
    }
    for (const loaded of this.all) await setUp(loaded, context, onWarning)
  }
}

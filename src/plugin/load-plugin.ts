// Checks a plugin's members and options, and makes it ready for use.
import * as z from 'zod/mini'
import type { Member, Plugin, PluginChoice } from '../model/plugin.js'
import { UsageError } from '../util/errors.js'
import { BUILT_INS, withMapqResolved } from './built-ins.js'
import { versionOf } from './file-versions.js'
import { findPlugin, type FoundPlugin } from './find-plugin.js'
import { MEMBERS, membersOf } from './members.js'
import { applySchema, parseOptions } from './options.js'

export interface LoadedPlugin extends Pick<FoundPlugin, 'given' | 'file' | 'staleFile'> {
  /** For messages: `name` is without the options, and `typed` with them. */
  name: string
  typed: string
  /** For results: exactly what was typed, or a function's source, or an object's name and options. */
  text: string
  plugin: Plugin<unknown>
  options: unknown
  /** The third argument of its calls, which `setUp` fills in. */
  context: { warn(message: string): void; state: unknown }
  /** Equal for all the uses of one plugin. It is the plugin's file, or else the object itself. */
  source: unknown
  isBuiltIn: boolean
  /** It was given as one function, and not as an object with members. */
  isBareFunction: boolean
  /** It is a bare function under --plugin, so nothing says that it was meant as a score. */
  isTakenForScore: boolean
  /** The members that the run uses, which the RuleLoader fills in. */
  usedMembers: Set<Member>
  /** The members that its file exports by name, and that its default export lacks. */
  ignoredExports: Member[]
  /**
   * Whether another thread can load it and get the same answers, provided that it finds the same
   * `version`.
   */
  isPure: boolean
  /** A hash of its code, if it came from a file. */
  version: string
}

const callable = z.custom((value) => typeof value === 'function', 'must be a function')

/**
 * `filter`, `pick`, `collapse` and `tags` are not checked, since older plugins may keep data under
 * those names.
 */
const pluginSchema = z.object(
  {
    name: z.optional(z.string('must be a string')),
    options: z.optional(
      z.custom(
        (value) => typeof (Object(value) as z.ZodMiniType).safeParse === 'function',
        'must be a zod schema',
      ),
    ),
    score: z.optional(callable),
    key: z.optional(callable),
    setup: z.optional(callable),
    pure: z.optional(z.boolean('must be true or false')),
  },
  'must be an object or a function',
)

/**
 * `member` is the one that the option needs. It is undefined under --plugin, which takes any.
 * `defaults` has default options for built-ins, by their names.
 */
export async function loadPlugin(
  choice: PluginChoice,
  member: Member | undefined,
  defaults: Record<string, Record<string, string>> = {},
): Promise<LoadedPlugin> {
  const found = await findPlugin(choice, member)
  const { given, exported, module, settings, file, version = '', staleFile } = found
  // A bare function is treated as the member that the option needs. One that a file exports is
  // treated as `score` under --plugin, --key and --umi, so --key and --umi then reject it.
  const isBareFunction = typeof exported === 'function'
  const bare = member === undefined || (member === 'key' && module) ? 'score' : member
  const whole = (
    isBareFunction ? { [bare]: exported, pure: found.pure } : exported
  ) as Plugin<unknown>

  const issue = z.safeParse(pluginSchema, whole).error?.issues[0]
  if (issue) {
    const cause = `its ${issue.path.join('.') || 'default export'} ${issue.message}`
    throw new UsageError(`plugin ${given}: ${cause}`, howToExport(member))
  }
  const name = whole.name && whole.name !== given ? `${whole.name} (${given})` : given
  const isBuiltIn = BUILT_INS.get(given) === whole
  const options = found.options ?? parseOptions(name, settings)
  const plugin = withMapqResolved(whole, member, options)
  const loaded = { name, plugin, file }
  requireMember(loaded, member)
  const schema = plugin.options ?? (isBuiltIn ? z.strictObject({}) : undefined)
  const preset = isBuiltIn ? defaults[given] : {}
  return {
    ...loaded,
    given,
    staleFile,
    isBuiltIn,
    isBareFunction,
    isTakenForScore: isBareFunction && member === undefined,
    usedMembers: new Set(),
    ignoredExports: membersOf(Object(module) as object).filter((key) => !whole[key]),
    typed: [name, ...settings].join(),
    options: applySchema(name, schema, { ...preset, ...options }),
    text: typeof choice === 'object' ? [whole.name ?? given, ...settings].join() : String(choice),
    context: { warn: () => undefined, state: undefined },
    source: isBareFunction ? whole : (file ?? whole),
    isPure: plugin.pure === true && typeof choice === 'string' && !staleFile,
    // The loaded functions are hashed too. They may be older than the file, if the calling program
    // imported it before an edit.
    version:
      version &&
      versionOf([version, ...membersOf(plugin).map((key) => plugin[key]!.toString())].join()),
  }
}

/** Throws unless the plugin has `member`, or if that is undefined, any member. */
function requireMember(
  { name, plugin, file }: Pick<LoadedPlugin, 'name' | 'plugin' | 'file'>,
  member: Member | undefined,
): void {
  const members = membersOf(plugin)
  if (member ? members.includes(member) : members.length > 0) return
  const options = members.map((other) => MEMBERS[other].option).join(' or ')
  const orExport =
    file && member ? `, or export { ${member}: (${MEMBERS[member].argument}) => ... }` : ''
  throw new UsageError(
    `plugin ${name} has no ${member ?? 'filter, key, score, pick, collapse or tags'} function`,
    members.length > 0 ? `Pass it to ${options}${orExport}.` : howToExport(member),
  )
}

function howToExport(member: Member = 'score'): string {
  return `Write export default { ${member}: (${MEMBERS[member].argument}) => ... }, as sam-dedup-plugins(7) shows.`
}

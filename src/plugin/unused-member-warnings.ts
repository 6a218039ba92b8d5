// Warnings for the parts of a plugin that would be ignored. They are not errors, since a plugin may
// have members for its own use, or for another command.
import distance from 'leven'
import type { HeaderLine } from '../model/lines.js'
import type { Member } from '../model/plugin.js'
import { listed } from '../util/text.js'
import { BUILT_INS } from './built-ins.js'
import type { LoadedPlugin } from './load-plugin.js'
import { MEMBERS, membersOf } from './members.js'

/** The names that a plugin's members may have, and the type of each. */
const TYPES: Record<string, string> = {
  ...Object.fromEntries(Object.keys(MEMBERS).map((member) => [member, 'function'])),
  setup: 'function',
  pure: 'boolean',
  options: 'object',
}

/**
 * `stages` are those that run in this process. The header line records the options of earlier
 * stages.
 */
export function* unusedMemberWarnings(
  all: readonly LoadedPlugin[],
  stages: readonly string[],
  headerLine: HeaderLine | undefined,
): Generator<string> {
  const order = Object.values(MEMBERS).map(({ stage }) => stage)
  const lastKnown = order.findLastIndex((stage) => stages.includes(stage))
  for (const uses of usesByPlugin(all)) {
    const [{ name, plugin, given, isTakenForScore, ignoredExports }] = uses
    const isUsed = (member: Member): boolean => {
      const { stage } = MEMBERS[member]
      if (stages.includes(stage)) return uses.some((use) => use.usedMembers.has(member))
      // What a later stage of a chain will be given cannot be known here.
      return order.indexOf(stage) > lastKnown || !headerLine || wasGiven(headerLine, stage, given)
    }
    const unused = membersOf(plugin).filter((member) => !isUsed(member))
    if (unused.length > 0) yield `plugin ${name}: ${notUsed(unused)}`
    if (isTakenForScore && stages.includes(MEMBERS.score.stage)) {
      yield `plugin ${name}: it exports a function alone, which --plugin takes for a score. To say what it is, pass it to --score, --filter, --pick, --collapse or --add-tags instead.`
    }
    for (const member of ignoredExports) {
      yield `plugin ${name}: its named export ${member} is ignored, since it has a default export. If you want it, make it a member of the default export.`
    }
    for (const key of Object.keys(plugin)) {
      const meant = nameMeantBy(key, plugin as Record<string, unknown>)
      if (meant) {
        yield `plugin ${name}: sam-dedup knows no member ${key}, and ignores it. Did you mean ${meant}?`
      }
    }
  }
}

/**
 * Groups the uses of each plugin, since a file may be used with several sets of options. Built-ins
 * are left out, whether they were named or imported.
 */
function usesByPlugin(all: Iterable<LoadedPlugin>): Iterable<LoadedPlugin[]> {
  const builtIns = new Set<unknown>(BUILT_INS.values())
  const uses = new Map<unknown, LoadedPlugin[]>()
  for (const loaded of all) {
    if (loaded.isBuiltIn || builtIns.has(loaded.source)) continue
    uses.set(loaded.source, [...(uses.get(loaded.source) ?? []), loaded])
  }
  return uses.values()
}

/**
 * The known name that `key` misspells, if any. The plugin must lack that name, and the value must
 * have its type.
 */
function nameMeantBy(key: string, plugin: Record<string, unknown>): string | undefined {
  if (Object.hasOwn(TYPES, key)) return undefined
  // Ignores case and separators, and the `add` of addTags, which people copy from --add-tags.
  const letters = key.toLowerCase().replace(/^add[-_]?(?=tag)|(?<=.)[-_]/g, '')
  return Object.keys(TYPES).find(
    (known) => !(known in plugin) && typeof plugin[key] === TYPES[known] && isTypo(letters, known),
  )
}

/**
 * Whether the word has one letter more, fewer or different, or the same letters in another order.
 */
function isTypo(word: string, known: string): boolean {
  const sorted = (text: string): string => [...text].sort().join('')
  // A leading underscore marks a private member.
  return !word.startsWith('_') && (distance(word, known) <= 1 || sorted(word) === sorted(known))
}

/** Whether the header line shows that this earlier stage was given the plugin. */
function wasGiven({ options }: HeaderLine, stage: string, given: string): boolean {
  const words = options?.[stage] ?? ''
  // A plugin that a program passed as an object appears there only as [plugin NAME].
  return words.includes(given.replace(/^given as .*/, '[plugin').replace(/^\.\//, ''))
}

function notUsed(members: Member[]): string {
  const options = listed(members.map((member) => MEMBERS[member].option))
  const [subject, them] =
    members.length > 1 ? [`${listed(members)} are`, 'them'] : [`${members[0]} is`, 'it']
  return `its ${subject} not used in this run. If you want ${them}, pass the plugin to ${options} too, or to --plugin alone.`
}

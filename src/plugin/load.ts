import * as z from 'zod/mini'
import type { Plugin, PluginChoice } from '../model/plugin.js'
import { DedupError, quote, UsageError } from '../util/errors.js'
import { nearest } from '../util/nearest.js'
import { BUILT_INS, builtInNames, type Member } from './built-ins.js'
import { describeThrown } from './failures.js'
import { importPlugin, isFile, locate } from './import.js'
import { compileInline, INLINE_FILE, isInline } from './inline.js'
import { applySchema, parseOptions } from './options.js'

export interface LoadedPlugin {
  name: string
  plugin: Plugin<unknown>
  options: unknown
  isBuiltIn: boolean
  /** Where a user's code is, as stack traces name it. */
  file?: string
}

/** What a choice leads to, before any check. */
interface Found {
  given: string
  exported: unknown
  settings: string[]
  file?: string
}

const EXTENSIONS = ['.mjs', '.js', '.cjs', '.ts']

const callable = z.custom((value) => typeof value === 'function', 'must be a function')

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

const SEE_THE_GUIDE =
  'Write export default { score: (template) => ... }, as sam-dedup-plugins(7) shows.'

/** `defaults` are options for a built-in that takes them. */
export async function loadPlugin(
  choice: PluginChoice,
  member: Member,
  defaults: Record<string, string> = {},
): Promise<LoadedPlugin> {
  const { given, exported, settings, file } = await find(choice, member)
  const plugin = (
    typeof exported === 'function' ? { score: exported } : exported
  ) as Plugin<unknown>

  const issue = z.safeParse(pluginSchema, plugin).error?.issues[0]
  if (issue) {
    const cause = `its ${issue.path.join('.') || 'default export'} ${issue.message}`
    throw new UsageError(`plugin ${given}: ${cause}`, SEE_THE_GUIDE)
  }
  const name = plugin.name && plugin.name !== given ? `${plugin.name} (${given})` : given
  if (!plugin[member]) {
    const other = member === 'score' ? 'key' : 'score'
    const remedy = `Pass it to --${other}, or export { ${member}: (template) => ... }.`
    throw new UsageError(
      `plugin ${name} has no ${member} function`,
      plugin[other] ? (file ? remedy : `Pass it to --${other}.`) : SEE_THE_GUIDE,
    )
  }
  const isBuiltIn = BUILT_INS.get(given) === plugin
  const schema = plugin.options ?? (isBuiltIn ? z.strictObject({}) : undefined)
  const preset = isBuiltIn && plugin.options ? defaults : {}
  const options = applySchema(name, schema, { ...preset, ...parseOptions(name, settings) })
  return { name, plugin, options, isBuiltIn, file }
}

async function find(choice: PluginChoice, member: Member): Promise<Found> {
  if (typeof choice !== 'string') {
    const exported = typeof choice === 'function' ? { [member]: choice } : choice
    return { given: `given as ${member}`, exported, settings: [] }
  }
  if (isInline(choice)) {
    const given = quote(choice)
    const exported = { [member]: compileInline(choice, given) }
    return { given, exported, settings: [], file: INLINE_FILE }
  }
  const [given, ...settings] = splitChoice(choice)
  if (BUILT_INS.has(given)) return { given, exported: BUILT_INS.get(given), settings }
  const file = await locate(given)
  if (file === undefined) throw noSuchPlugin(given, member)
  return { given, exported: await importDefault(given, file), settings, file }
}

/** A name and its options. A path may hold commas itself, and an arrow function is all one. */
export function splitChoice(choice: string): string[] {
  const parts = choice.split(',')
  for (let count = parts.length; count > 1; count--) {
    const path = parts.slice(0, count).join()
    if (isFile(path)) return [path, ...parts.slice(count)]
  }
  return isInline(choice) ? [choice] : parts
}

function noSuchPlugin(name: string, member: Member): UsageError {
  const names = builtInNames(member)
  const meant = EXTENSIONS.map((extension) => name + extension).find(isFile) ?? nearest(name, names)
  if (/^[./]/.test(name) || EXTENSIONS.some((extension) => name.endsWith(extension))) {
    return new UsageError(
      `no plugin is called ${quote(name)}: there is no such file`,
      meant ? `Did you mean ${meant}?` : 'Check its path, from the current folder.',
    )
  }
  return new UsageError(
    `no plugin is called ${quote(name)}`,
    `${meant ? `Did you mean ${meant}? ` : ''}Give the path of a file, an installed package, ` +
      `an arrow function in single quotes, or one of ${names.join(', ')}.`,
  )
}

async function importDefault(name: string, file: string): Promise<unknown> {
  try {
    let exported = await importPlugin(file)
    // CommonJS compiled from a module has its default export one level further down.
    for (let level = 0; level < 2; level++) {
      exported = (exported as { default?: unknown } | undefined)?.default ?? exported
    }
    return exported
  } catch (error) {
    throw new DedupError(`plugin ${name}`, {
      cause: `it does not load: ${describeThrown(error, file)}`,
      remedy: 'Correct the plugin, as sam-dedup-plugins(7) describes.',
    })
  }
}

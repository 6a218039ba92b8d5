import * as z from 'zod/mini'
import type { Plugin, PluginChoice } from '../model/plugin.js'
import { DedupError, quote, UsageError } from '../util/errors.js'
import { BUILT_INS, builtInNames, type Member } from './built-ins.js'
import { importPlugin, isFile, locate } from './import.js'
import { applySchema, parseOptions } from './options.js'

export interface LoadedPlugin {
  name: string
  plugin: Plugin<unknown>
  options: unknown
}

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
  },
  'must be an object or a function',
)

const SEE_THE_GUIDE =
  'Write export default { score: (template) => ... }, as sam-dedup-plugins(7) shows.'

export async function loadPlugin(choice: PluginChoice, member: Member): Promise<LoadedPlugin> {
  const [given, ...settings] =
    typeof choice === 'string' ? splitChoice(choice) : [`given as ${member}`]
  const exported =
    typeof choice === 'string'
      ? (BUILT_INS.get(given) ?? (await importDefault(given, member)))
      : choice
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
    throw new UsageError(
      `plugin ${name} has no ${member} function`,
      plugin[other] ? `Pass it to --${other}.` : SEE_THE_GUIDE,
    )
  }
  const schema = plugin.options ?? (BUILT_INS.has(given) ? z.strictObject({}) : undefined)
  const options = applySchema(name, schema, parseOptions(name, settings))
  return { name, plugin, options }
}

/** A name and its options. A path may hold commas itself. */
export function splitChoice(choice: string): string[] {
  const parts = choice.split(',')
  for (let count = parts.length; count > 1; count--) {
    const path = parts.slice(0, count).join()
    if (isFile(path)) return [path, ...parts.slice(count)]
  }
  return parts
}

async function importDefault(name: string, member: Member): Promise<unknown> {
  const path = await locate(name)
  if (path === undefined) {
    throw new UsageError(
      `no plugin is called ${quote(name)}`,
      `Give the path of a file, an installed package, or one of ${builtInNames(member).join(', ')}.`,
    )
  }
  try {
    let exported = await importPlugin(path)
    // CommonJS compiled from a module has its default export one level further down.
    for (let level = 0; level < 2; level++) {
      exported = (exported as { default?: unknown } | undefined)?.default ?? exported
    }
    return exported
  } catch (error) {
    throw new DedupError(`plugin ${name}`, {
      cause: `it does not load: ${withPlace(error)}`,
      remedy: 'Correct the plugin, as sam-dedup-plugins(7) describes.',
    })
  }
}

/** A syntax error has its place on the second line. */
function withPlace(error: unknown): string {
  const lines = (error instanceof Error ? error.message : String(error)).split('\n', 2)
  return lines
    .join(' ')
    .replace(/\s+/g, ' ')
    .replace(/\.?\s*$/, '')
}

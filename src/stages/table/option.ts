// The declaration of an option. The command line, the library's checks, --plan and completion all
// read this.
import * as z from 'zod/mini'
import type { Member, PluginChoice } from '../../model/plugin.js'
import { builtInNames } from '../../plugin/built-ins.js'
import { valuesOf } from '../../plugin/with-options.js'
import { wholeNumber } from '../../util/schemas.js'
import { listed } from '../../util/text.js'

export interface Option<Given = unknown, Setting = unknown> {
  /** Checks the value, and supplies the default. From a command line the value is always text. */
  schema: z.ZodMiniType<Setting, Given | undefined>
  help: string
  letter?: string
  /** What --help calls its value, such as FILE. A flag has none. */
  value?: string
  /** The default, as --help shows it. */
  default?: string
  isRepeatable?: boolean
  /** Its value is one that no command line can hold, such as a function. */
  isLibraryOnly?: boolean
  /** The values that completion offers. */
  offers?: readonly string[]
  /** Its value names a file that the run reads, or one that it writes. */
  file?: 'read' | 'written'
  /**
   * The option affects which records are written and how they are marked, so the @PG line records
   * it.
   */
  decidesResult?: boolean
  /** The option is rejected unless one of these options is given too. */
  needs?: readonly string[]
}

/** Options by their names in the library. A command spells `tmpDir` as `--tmp-dir`. */
export type Options = Record<string, Option>

/** The options of a table, as a program may pass them. */
export type Given<Table extends Options> = {
  [Name in keyof Table]?: z.input<Table[Name]['schema']>
}

/** The options of a table after they have been checked, with the defaults filled in. */
export type Checked<Table extends Options> = {
  [Name in keyof Table]: z.output<Table[Name]['schema']>
}

/** What was passed or typed, before it is checked. */
export type GivenOptions = Readonly<Record<string, unknown>>

/** Whether an option was used. A flag that is false and an empty list count as not used. */
export function isGiven(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false
}

/** A schema that takes and gives one type. */
export type Schema<Value> = z.ZodMiniType<Value, Value>
type OptionSchema<Given, Setting = Given> = z.ZodMiniType<Setting, Given | undefined>

type PluginOption<Given, Setting> = Omit<Option<Given, Setting>, 'help'>

export const flag: OptionSchema<boolean> = z._default(z.boolean('true or false'), false)
export const text = z.string('some text').check(z.minLength(1, 'some text'))
export const path = z.string('a path').check(z.minLength(1, 'a path'))

export function callback<Argument>(): Schema<(value: Argument) => void> {
  return z.custom((given) => typeof given === 'function', 'a function')
}

export function pluginFor<For extends Member>(): Schema<PluginChoice<For>> {
  return z.custom((choice) => Boolean(choice), 'a plugin')
}

/** The entry of an option that takes one plugin, without its help. Completion offers the built-ins. */
export function onePlugin<For extends Member>(
  member: For,
): PluginOption<PluginChoice<For>, PluginChoice<For> | undefined> {
  const offers = builtInNames(member)
  const schema = z.optional(pluginFor<For>())
  return { schema, value: 'PLUGIN', offers, file: 'read', decidesResult: true }
}

/** As `onePlugin`, for an option that may be given several times. */
export function manyPlugins<For extends Member>(
  member: For,
): PluginOption<PluginChoice<For> | readonly PluginChoice<For>[], PluginChoice<For>[]> {
  return { ...onePlugin(member), schema: listOf(pluginFor<For>()), isRepeatable: true }
}

/**
 * A whole number, or its digits as text. Other text is left as it is, so that the error can show
 * it.
 */
export function whole(lowest: number, highest: number): Schema<number> {
  const parsed = z.transform((given: number) =>
    typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given,
  )
  return z.pipe(parsed, wholeNumber(lowest, highest))
}

export function oneOf<const Value extends string>(...values: Value[]): Schema<Value> {
  return z.enum(values, listed(values, 'or'))
}

/** An option that takes one value or an array of them, and is an empty array by default. */
export function listOf<Item, Given = Item>(
  item: z.ZodMiniType<Item, Given>,
): OptionSchema<Given | readonly Given[], Item[]> {
  const list = z.transform(valuesOf)
  return z.pipe(list, z.array(item) as never) as OptionSchema<Given | readonly Given[], Item[]>
}

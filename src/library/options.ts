// The options of the library's functions, and their checks.
import { PIPELINE_OPTIONS, type Settings } from '../pipeline/index.js'
import { chainLine, decidingWords, publicLine } from '../pipeline/provenance.js'
import { STAGES } from '../stages/index.js'
import type { Invocation, StageDefinition } from '../stages/table/define-stage.js'
import type { Checked, GivenOptions, Options } from '../stages/table/option.js'
import { type Caller, checkOptions, unknownOption } from '../stages/table/settings.js'
import { LIBRARY_OPTIONS } from '../stages/table/shared-options.js'
import { UsageError } from '../util/errors.js'

const REFERENCE = 'sam-dedup-library(3)'

export function dedupSettings(options: unknown): Settings {
  const settings = check('dedup', PIPELINE_OPTIONS, options)
  const words = decidingWords({ options: PIPELINE_OPTIONS }, settings.given)
  return { ...settings, commandLineOf: () => publicLine(['sam-dedup', ...words]) }
}

export function stageSettings(
  stage: StageDefinition,
  options: unknown,
): Checked<typeof LIBRARY_OPTIONS> & Invocation {
  const settings = check(functionName(stage), tableOf(stage), options)
  return { ...settings, commandLineOf: (line) => chainLine(line, [stage.name]) }
}

function check<Table extends Options>(
  name: string,
  table: Table,
  given: unknown,
): Checked<Table> & { given: GivenOptions } {
  const caller = callerOf(name, table)
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new UsageError(`${name}() takes an object of options`, `See ${REFERENCE}.`)
  }
  const unknown = Object.keys(given).find((key) => !caller.keys.includes(key))
  if (unknown !== undefined) {
    const stages = STAGES.map((stage) => callerOf(functionName(stage), tableOf(stage)))
    throw unknownOption(unknown, unknown, caller, [callerOf('dedup', PIPELINE_OPTIONS), ...stages])
  }
  return { ...checkOptions(table, given as GivenOptions, caller), given: { ...given } }
}

function callerOf(name: string, table: Options): Caller {
  return { name: `${name}()`, keys: Object.keys(table), spell: (key) => key, reference: REFERENCE }
}

function tableOf({ options }: StageDefinition): Options & typeof LIBRARY_OPTIONS {
  return { ...options, ...LIBRARY_OPTIONS }
}

function functionName({ name }: StageDefinition): string {
  return name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())
}

// Turns a command line into settings. yargs splits it, and the library's own schemas check the values.
import type { Settings } from '../pipeline/index.js'
import { chainLine, publicLine } from '../pipeline/provenance.js'
import type { GivenOptions } from '../stages/table/option.js'
import { checkOptions } from '../stages/table/settings.js'
import { quote, UsageError } from '../util/errors.js'
import { checkOperands } from './check-operands.js'
import { ALL_OPTIONS, type Command } from './commands.js'
import { checkMapqHabit } from './habit-remedy.js'
import { normalize } from './normalize.js'
import { parserOf } from './parser.js'

/** The options as typed, under their names in the library. A flag is `true`, and a repeatable option a list. */
export type Typed = Record<string, true | string | string[] | undefined> & { input?: string[] }

const REPEATED_SCORE =
  'only the last --score counts. To decide between equal scores by another rule, use --tie-break.'

export function parseArguments(
  command: Command,
  args: readonly string[],
  warn: (message: string) => void,
): Typed {
  const argv = parserOf(command).parseSync(normalize(command, args))
  const typed: Typed = argv._.length > 0 ? { input: argv._.map(String) } : {}
  for (const { key, name, value, isRepeatable } of command.options) {
    if (argv[name] === undefined || argv[name] === false) continue
    const values = [argv[name] as string | string[]].flat()
    if (key === 'score' && values.length > 1) warn(REPEATED_SCORE)
    if (!value) typed[key] = true
    else typed[key] = isRepeatable ? values : values.at(-1)
  }
  return typed
}

export function settingsOf(command: Command, typed: Typed, args: readonly string[]): Settings {
  const { input = [], tap, outputFormat } = typed
  checkMapqHabit(args)
  checkOperands(command, input)
  const given: GivenOptions = {
    ...typed,
    tap: tap && tapsOf(tap as string[]),
    outputFormat: outputFormat && formatNamed(outputFormat as string),
  }
  const words = [command.name, ...args]
  return {
    ...checkOptions(ALL_OPTIONS, given, command),
    given,
    commandLineOf: (line) => (command.stage ? chainLine(line, words) : publicLine(words)),
  }
}

function formatNamed(value: string): string {
  if (!value.includes('.')) return value.toLowerCase()
  throw new UsageError(
    `-O takes a format, not a file such as ${quote(value)}`,
    'Name the output with -o.',
  )
}

function tapsOf(values: string[]): Record<string, string[]> {
  const taps = new Map<string, string[]>()
  for (const value of values) {
    const [, stage, file] = /^([^=]+)=(.+)$/s.exec(value) ?? []
    if (!file) throw new UsageError(`bad --tap ${quote(value)}: expected STAGE=FILE`)
    taps.set(stage, [...(taps.get(stage) ?? []), file])
  }
  return Object.fromEntries(taps)
}

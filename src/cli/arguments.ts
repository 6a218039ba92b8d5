// The command line to settings. yargs splits it, and the library's own schema checks the values.
import yargs, { type Argv } from 'yargs'
import { PIPELINE_OPTIONS, type Settings } from '../pipeline.js'
import { checkOptions } from '../stages/table/settings.js'
import { version } from '../util/assets.js'
import { quote, UsageError } from '../util/errors.js'
import {
  type Command,
  COMMAND_OPTIONS,
  kebabCase,
  PLANS,
  SAM_DEDUP,
  STAGE_COMMANDS,
} from './commands.js'
import { CALL_BACK, completionScript, completionsOf } from './completion.js'

/** As typed, by long name. A flag that is set has no values. */
export type Given = Map<string, string[]>

export type Request =
  { kind: 'print'; text: string } | { kind: 'run'; input: string[] | undefined; given: Given }

/** Options of Picard and samtools that users will try first. */
const HABITS: Record<string, string | undefined> = {
  r: 'Duplicates are removed unless you pass --mark.',
  I: 'Give the input with no option before it.',
  i: 'Give the input with no option before it.',
  M: 'Metrics go to --metrics FILE.',
}

export async function parseArguments(command: Command, args: readonly string[]): Promise<Request> {
  let text = ''
  const parser = parserOf(command)
  if (args[0] === CALL_BACK) return { kind: 'print', text: await completionsOf(parser, args) }
  const argv = await parser.parseAsync(normalized(args), {}, (_error, _argv, output) => {
    text = output
  })
  if (text !== '') return { kind: 'print', text }
  if (argv.completion) return { kind: 'print', text: await completionScript(parser, command) }

  const inputs = argv._.map(String)
  if (inputs.length > 1 && command.stage?.takes.length) {
    throw new UsageError(
      `expected one input, found ${inputs.length}: ${inputs.map(quote).join(', ')}`,
      'Name the output with -o. Only sam-dedup and sam-parse take several inputs.',
    )
  }
  const given: Given = new Map()
  for (const { name, value, isRepeatable } of command.options) {
    if (argv[name] === undefined || argv[name] === false) continue
    const values = value ? [argv[name] as string | string[]].flat() : []
    given.set(name, isRepeatable ? values : values.slice(-1))
  }
  return { kind: 'run', input: inputs.length > 0 ? inputs : undefined, given }
}

export function usageOf(command: Command): Promise<string> {
  return parserOf(command).getHelp()
}

export function settingsOf(input: string[] | undefined, given: Given): Settings {
  const options: Record<string, unknown> = { input }
  for (const { key, name, isRepeatable } of SAM_DEDUP.options) {
    const values = given.get(name)
    if (!values) continue
    if (name === 'tap') options.tap = tapsOf(values)
    else if (name === 'output-format') options[key] = formatNamed(values[0])
    else options[key] = isRepeatable ? values : (values[0] ?? true)
  }
  const nameOf = (key: string): string => (key === 'input' ? 'INPUT' : `--${kebabCase(key)}`)
  return checkOptions({ ...PIPELINE_OPTIONS, ...COMMAND_OPTIONS }, options, nameOf)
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

function parserOf(command: Command): Argv {
  const parser = yargs()
    .scriptName(command.name)
    .usage(
      `Usage: $0 [INPUT] [options]\n\n${command.summary} INPUT is a path, an http(s) URL or - (the default).`,
    )
    .epilogue(`The manual: man ${command.name}`)
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .detectLocale(false)
    .exitProcess(false)
    .strictOptions()
    .fail((message) => {
      throw usageError(command, message)
    })
  for (const { name, letter, value, help, isRepeatable, default: fallback } of command.options) {
    const describe = `${value ? `${value}: ` : ''}${help}${isRepeatable ? '; repeatable' : ''}${fallback ? ` (default: ${fallback})` : ''}`
    parser.option(name, {
      alias: letter,
      describe,
      ...(value ? { type: 'string', nargs: 1 } : { type: 'boolean', nargs: 0 }),
    })
  }
  return parser
    .option('completion', {
      type: 'boolean',
      describe: 'print a completion script for bash or zsh',
    })
    .version('version', 'print the version', version())
    .help('help', 'print this help')
    .alias('help', 'h')
}

/** Spells out what yargs would misread: --plan with no value, and -@4 or -Obam as samtools takes them. */
function normalized(args: readonly string[]): string[] {
  const letters = SAM_DEDUP.options.filter(({ value }) => value).map(({ letter }) => letter)
  const end = args.includes('--') ? args.indexOf('--') : args.length
  return args.flatMap((arg, i) => {
    if (i >= end) return [arg]
    if (arg === '--plan' && !PLANS.includes(args[i + 1])) return ['--plan=shell']
    return /^-[^-][^=]/.test(arg) && letters.includes(arg[1])
      ? [arg.slice(0, 2), arg.slice(2)]
      : [arg]
  })
}

function usageError(command: Command, message: string): UsageError {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1]
  if (unknown === undefined) {
    return new UsageError(
      message.replace(
        /^Not enough arguments following: (.*)/,
        (_, name: string) => `${dashed(name)} needs a value`,
      ),
    )
  }
  const known = SAM_DEDUP.options.find(({ name, letter }) => unknown === name || unknown === letter)
  if (!known) {
    return new UsageError(
      `there is no option ${dashed(unknown)}`,
      HABITS[unknown] ?? `See ${command.name} --help.`,
    )
  }
  const owners = STAGE_COMMANDS.filter(({ options }) =>
    options.some(({ key }) => key === known.key),
  )
  return new UsageError(
    `${dashed(unknown)} is not an option of ${command.name}`,
    `Pass it to ${owners.map(({ name }) => name).join(' or ') || 'sam-dedup'}.`,
  )
}

function dashed(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`
}

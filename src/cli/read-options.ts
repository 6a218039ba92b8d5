// Splits a command line into options and operands. Letters may be joined as in samtools: `-qObam`.
import { parseArgs } from 'node:util'
import { unknownOption } from '../stages/table/settings.js'
import { UsageError } from '../util/errors.js'
import { type Command, COMMANDS, type NamedOption, optionSpelled, PLANS } from './commands.js'
import { habitRemedy } from './habit-remedy.js'

/** The word after an option is not its value if it looks like this. `-` and `-5` are values. */
const OPTION = /^-\D/

/** Yields each option with its value, and each operand with no option. */
export function* readOptions(
  command: Command,
  words: readonly string[],
): Generator<[option: NamedOption | undefined, value: string | undefined]> {
  const args = normalized(command, words)
  const options = Object.fromEntries(
    command.options.map(({ name, letter, value }) => [
      name,
      { type: value ? 'string' : 'boolean', ...(letter && { short: letter }) } as const,
    ]),
  )
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') yield [undefined, token.value]
    if (token.kind !== 'option') continue
    const { rawName, value, inlineValue } = token
    const [word] = args[token.index].split('=')
    // As joined letters, a long option with one dash such as -output would write to a file utput.
    const isLongWithOneDash =
      /^-[^-]./.test(word) && (optionSpelled(`-${word}`) ?? habitRemedy(word))
    if (isLongWithOneDash) throw noSuchOption(command, word)
    const option = command.options.find(({ name }) => name === token.name)
    if (!option) {
      throw noSuchOption(command, word.length > 3 && !optionSpelled(rawName) ? word : rawName)
    }
    const hasValue = value !== undefined && (inlineValue || !OPTION.test(value))
    if (hasValue !== Boolean(option.value)) {
      const fault = hasValue ? 'takes no value' : 'needs a value'
      throw new UsageError(`${rawName} ${fault}`, `See ${command.reference}.`)
    }
    yield [option, inlineValue && rawName.length === 2 ? value.replace(/^=/, '') : value]
  }
}

/** Supplies the values that --plan and --manual may go without, and reads `--o` as `-o`. */
function normalized(command: Command, args: readonly string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length
  return args.map((arg, i) => {
    const next = args.at(i + 1) ?? ''
    if (i >= end) return arg
    if (arg === '--plan' && !PLANS.includes(next)) return '--plan=shell'
    if (arg === '--manual' && !/^\w/.test(next)) return `--manual=${command.name}`
    return arg.replace(/^--(?=.(=|$))/, '-')
  })
}

/** The error for an option that the command lacks, such as `-r` or `--makr`. */
function noSuchOption(command: Command, word: string): UsageError {
  const habit = optionSpelled(word) ? undefined : habitRemedy(word)
  if (habit) return new UsageError(`there is no option ${word}`, habit)
  return unknownOption(word, optionSpelled(word)?.key ?? word, command, COMMANDS)
}

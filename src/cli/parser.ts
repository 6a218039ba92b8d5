// yargs, set up from a command's options. It splits the command line and lays out --help.
import yargs, { type Argv } from 'yargs'
import { unknownOption } from '../stages/table/settings.js'
import { UsageError } from '../util/errors.js'
import { type Command, COMMANDS, type NamedOption, optionSpelled } from './commands.js'

const HELP_WIDTH = 100

/** yargs documents this method, and its published types lack it. */
interface UsageConfiguration {
  usageConfiguration(settings: { 'hide-types': boolean }): Argv
}

/** Options of Picard and samtools that users will try first. */
const HABITS = new Map([
  ['-r', 'Duplicates are removed unless you pass --mark.'],
  ['-I', 'Give the input with no option before it.'],
  ['-i', 'Give the input with no option before it.'],
  ['--input', 'Give the input with no option before it.'],
  ['-M', 'Metrics go to --metrics FILE.'],
])

export function parserOf(command: Command): Argv {
  const parser = yargs()
    .scriptName(command.name)
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .detectLocale(false)
    .exitProcess(false)
    .help(false)
    .version(false)
    .strictOptions()
    .fail((message) => {
      throw usageError(command, message)
    })
  for (const option of command.options) {
    parser.option(option.name, {
      alias: option.letter,
      describe: descriptionOf(option),
      ...(option.value ? { type: 'string', nargs: 1 } : { type: 'boolean', nargs: 0 }),
    })
  }
  return parser
}

export async function helpOf(command: Command): Promise<string> {
  const { name, summary, example, takesSeveralInputs } = command
  const usage = [
    `Usage: ${name} [INPUT${takesSeveralInputs ? '...' : ''}] [options]`,
    `${summary}\nINPUT is a path, an http(s) URL or - (the default).`,
  ]
  const help = await (parserOf(command) as Argv & UsageConfiguration)
    .usageConfiguration({ 'hide-types': true })
    .wrap(Math.min(process.stderr.columns || 80, HELP_WIDTH))
    .usage(usage.join('\n\n'))
    .getHelp()
  return `${help}\n\nExample:\n  ${example}\n\nThe manual: ${name} --manual`
}

/** For a word such as `-r` or `--makr`. */
export function noSuchOption(command: Command, word: string): UsageError {
  const habit = HABITS.get(word)
  if (habit) return new UsageError(`there is no option ${word}`, habit)
  const key = optionSpelled(word)?.key ?? word
  return unknownOption(word, key, command, COMMANDS)
}

function descriptionOf({ value, help, isRepeatable, default: fallback }: NamedOption): string {
  return [
    value && `${value}: `,
    help,
    isRepeatable && '; repeatable',
    fallback && ` (default: ${fallback})`,
  ]
    .filter(Boolean)
    .join('')
}

function usageError(command: Command, message: string): UsageError {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1]
  if (unknown !== undefined) return noSuchOption(command, dashed(unknown))
  const lacking = /^Not enough arguments following: (.*)/.exec(message)?.[1]
  const surplus = /^Argument unexpected for: (.*)/.exec(message)?.[1]
  const remedy = `See ${command.reference}.`
  if (lacking) return new UsageError(`${dashed(lacking)} needs a value`, remedy)
  return new UsageError(surplus ? `${dashed(surplus)} takes no value` : message, remedy)
}

function dashed(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`
}

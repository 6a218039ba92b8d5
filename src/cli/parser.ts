// yargs, set up from a command's options. It splits the command line, and its errors become ours.
import yargs, { type Argv } from 'yargs'
import { unknownOption } from '../stages/table/settings.js'
import { UsageError } from '../util/errors.js'
import { type Command, COMMANDS, type NamedOption, optionSpelled } from './commands.js'
import { habitRemedy } from './habit-remedy.js'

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

/** The error for an option that the command lacks, such as `-r` or `--makr`. */
export function noSuchOption(command: Command, word: string): UsageError {
  const habit = optionSpelled(word) ? undefined : habitRemedy(word)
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

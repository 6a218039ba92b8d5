// yargs, set up from a command's options. It lays out --help and writes the completion script.
import yargs, { type Argv } from 'yargs'
import type { Command, NamedOption } from './commands.js'

export function parserOf(command: Command): Argv {
  const parser = yargs()
    .scriptName(command.name)
    .detectLocale(false)
    .exitProcess(false)
    .help(false)
    .version(false)
  for (const option of command.options) {
    parser.option(option.name, { alias: option.letter, describe: descriptionOf(option) })
  }
  return parser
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

// Shell completion. yargs writes the script, which calls the command back for every Tab.
import type { Argv } from 'yargs'
import { type Command, SAM_DEDUP } from './commands.js'

export const CALL_BACK = '--get-yargs-completions'

export async function completionScript(parser: Argv, command: Command): Promise<string> {
  const script = await outputOf(parser.completion('completion', false), ['completion'])
  return script.replaceAll(`${command.name} completion`, `${command.name} --completion`)
}

/** For the last of `words`. With nothing to offer, the shell completes a path. */
export async function completionsOf(parser: Argv, words: readonly string[]): Promise<string> {
  if (words.at(-1)!.startsWith('-')) {
    const options = await outputOf(parser, [CALL_BACK, '-'])
    // yargs offers -o as --o.
    return options.replace(/^-{1,2}[^-](:.*)?(\n|$)/gm, '')
  }
  const option = SAM_DEDUP.options.find(({ name, letter }) =>
    [`--${name}`, `-${letter}`].includes(words.at(-2)!),
  )
  return option?.offers?.join('\n') ?? ''
}

async function outputOf(parser: Argv, args: string[]): Promise<string> {
  let text = ''
  await parser.parseAsync(args, {}, (_error, _argv, output) => {
    text = output
  })
  return text
}

// The entry point of all seven commands. commands.ts takes their options from the table of stages,
// parse-arguments.ts turns a command line into settings, and picard/ first translates one that was
// written for Picard. exit-after.ts turns whatever stops a run into a message and a status.
import { isatty } from 'node:tty'
import { Output, standardStream } from '../io/output.js'
import { runPipeline, runStage } from '../pipeline/index.js'
import { summaryOf } from '../report/summary.js'
import { TerminalProgress } from '../report/terminal-progress.js'
import type { Progress } from '../run/progress.js'
import { version } from '../util/assets.js'
import { encodeText } from '../util/text.js'
import { type Command, commandNamed } from './commands.js'
import { CALL_BACK, completionScript, completionsOf } from './completion.js'
import { exitAfter, say, Status } from './exit-after.js'
import { helpOf } from './help.js'
import { parseArguments, settingsOf } from './parse-arguments.js'
import { isPicardCommand, translate } from './picard/translate.js'
import { planOf } from './plan.js'
import { showPage } from './show-page.js'

export function main(name: string): Promise<never> {
  const command = commandNamed(name)
  keepStdoutForData()
  return exitAfter(command.name, () => perform(command, process.argv.slice(2)))
}

async function perform(command: Command, args: string[]): Promise<Status> {
  const warn = (message: string): void => say(`${command.name}: warning: ${message}`)
  if (args[0] === CALL_BACK) return print(completionsOf(command, args))
  const plain = !command.stage && isPicardCommand(args) ? await translate(args, warn) : { args }
  if ('text' in plain) return print(plain.text)

  const typed = parseArguments(command, plain.args, warn)
  if (typed.help) return print(await helpOf(command))
  if (typed.version) return print(version())
  if (typed.completion) return print(await completionScript(command))
  if (typed.manual !== undefined) return print(await showPage(typed.manual as string))

  const settings = { ...settingsOf(command, typed, args), onWarning: warn }
  if (typed.plan) return print(planOf(typed, settings))
  if (!typed.input && isatty(0)) {
    say(await helpOf(command))
    return Status.WrongUsage
  }

  const progress = typed.quiet ? undefined : progressOf(command, typed.output as string | undefined)
  const stats = await (command.stage
    ? runStage(command.stage, settings, progress)
    : runPipeline(settings, progress))
  if (stats && !typed.quiet) say(`${command.name}: ${summaryOf(stats)}`)
  return Status.Done
}

function progressOf({ name }: Command, output: string | undefined): Progress | undefined {
  if (!isatty(2) || process.env.TERM === 'dumb') return undefined
  const isDataOnScreen = standardStream(output) === 1 && isatty(1)
  return new TerminalProgress(process.stderr, { name, isDataOnScreen })
}

/** Sends what a plugin prints to standard error. Our own output goes straight to descriptor 1. */
function keepStdoutForData(): void {
  Object.defineProperty(process, 'stdout', { get: () => process.stderr })
}

async function print(text: string | undefined): Promise<Status> {
  if (text !== undefined) await new Output('-').write(encodeText(`${text}\n`))
  return Status.Done
}

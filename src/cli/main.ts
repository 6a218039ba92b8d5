// The entry point of all seven commands.
import { writeSync } from 'node:fs'
import { isatty } from 'node:tty'
import type { Progress } from '../engine/run/progress.js'
import { Output, standardStream } from '../io/output.js'
import { runPipeline, runStage } from '../pipeline.js'
import { TerminalProgress } from '../report/progress.js'
import { summaryOf } from '../report/summary.js'
import { version } from '../util/assets.js'
import { ClosedPipe, DedupError, printable, reasonOf, UsageError } from '../util/errors.js'
import { encodeText } from '../util/text.js'
import { parseArguments, settingsOf } from './arguments.js'
import { type Command, commandNamed } from './commands.js'
import { CALL_BACK, completionScript, completionsOf } from './completion.js'
import { showPage } from './manual.js'
import { helpOf } from './parser.js'
import { planOf } from './plan.js'

const enum Status {
  Done,
  Failed,
  WrongUsage,
}

export async function main(name: string): Promise<never> {
  const command = commandNamed(name)
  // A plugin can leave the run waiting for ever, or throw from a timer.
  process.exitCode = Status.Failed
  process.on('uncaughtException', (error) => process.exit(explain(command, error)))
  keepStdoutForData()
  process.exit(
    await perform(command, process.argv.slice(2)).catch((error) => explain(command, error)),
  )
}

async function perform(command: Command, args: string[]): Promise<Status> {
  const warn = (message: string): void => say(`${command.name}: warning: ${message}`)
  if (args[0] === CALL_BACK) return print(completionsOf(command, args))
  const typed = parseArguments(command, args, warn)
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

/** In a chain only sam-parse draws it, since it alone knows the size of the input. */
function progressOf(command: Command, output: string | undefined): Progress | undefined {
  const isDataOnScreen = standardStream(output) === 1 && isatty(1)
  const canDraw = isatty(2) && process.env.TERM !== 'dumb' && !isDataOnScreen
  return canDraw && !command.stage?.takes.length ? new TerminalProgress(process.stderr) : undefined
}

function explain(command: Command, error: unknown): Status {
  if (error instanceof ClosedPipe) return Status.Done
  const unexpected = `${printable(reasonOf(error))}.\nThat was unexpected. To see where it happened, run again with SAM_DEDUP_DEBUG=1.`
  say(`${command.name}: ${error instanceof DedupError ? error.message : unexpected}`)
  if (process.env.SAM_DEDUP_DEBUG) console.error(error)
  return error instanceof UsageError ? Status.WrongUsage : Status.Failed
}

/** Data goes straight to descriptor 1, so whatever a plugin prints can be sent elsewhere. */
function keepStdoutForData(): void {
  Object.defineProperty(process, 'stdout', { get: () => process.stderr })
}

async function print(text: string | undefined): Promise<Status> {
  if (text !== undefined) await new Output('-').write(encodeText(`${text}\n`))
  return Status.Done
}

function say(text: string): void {
  try {
    writeSync(2, encodeText(`${text}\n`))
  } catch {
    // Nobody is reading standard error, and the exit status still tells.
  }
}

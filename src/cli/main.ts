// The entry point of all seven commands.
import { writeSync } from 'node:fs'
import { isatty } from 'node:tty'
import type { Progress } from '../engine/run/progress.js'
import { withoutSecrets } from '../io/download.js'
import { Output, standardStream } from '../io/output.js'
import { runPipeline, runStage } from '../pipeline.js'
import { TerminalProgress } from '../report/progress.js'
import { summaryOf } from '../report/summary.js'
import { ClosedPipe, DedupError, reasonOf, UsageError } from '../util/errors.js'
import { encodeText } from '../util/text.js'
import { type Given, parseArguments, settingsOf, usageOf } from './arguments.js'
import { type Command, commandNamed } from './commands.js'
import { planOf, shellLine } from './plan.js'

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
  const request = await parseArguments(command, args)
  if (request.kind === 'print') return print(request.text)
  const { input, given } = request
  const settings = settingsOf(input, given)
  if (given.has('plan')) return print(planOf(given, settings))
  if (input === undefined && isatty(0)) {
    say(await usageOf(command))
    return Status.WrongUsage
  }

  settings.commandLine = shellLine([command.name, ...args.map(withoutSecrets)])
  settings.onWarning = (message): void => say(`${command.name}: warning: ${message}`)
  const progress = progressOf(command, given)
  const stats = await (command.stage
    ? runStage(command.stage, settings, progress)
    : runPipeline(settings, progress))
  if (stats && !given.has('quiet')) say(`${command.name}: ${summaryOf(stats)}`)
  return Status.Done
}

/** In a chain only sam-parse draws it, since it alone knows the size of the input. */
function progressOf(command: Command, given: Given): Progress | undefined {
  const isDataOnScreen = standardStream(given.get('output')?.[0]) === 1 && isatty(1)
  const isWanted = !command.stage?.takes.length && !given.has('quiet')
  const canDraw = isatty(2) && process.env.TERM !== 'dumb' && !isDataOnScreen
  return isWanted && canDraw ? new TerminalProgress(process.stderr) : undefined
}

function explain(command: Command, error: unknown): Status {
  if (error instanceof ClosedPipe) return Status.Done
  const unexpected = `${reasonOf(error)}.\nThat was unexpected. To see where it happened, run again with SAM_DEDUP_DEBUG=1.`
  say(`${command.name}: ${error instanceof DedupError ? error.message : unexpected}`)
  if (process.env.SAM_DEDUP_DEBUG) console.error(error)
  return error instanceof UsageError ? Status.WrongUsage : Status.Failed
}

/** Data goes straight to descriptor 1, so whatever a plugin prints can be sent elsewhere. */
function keepStdoutForData(): void {
  Object.defineProperty(process, 'stdout', { get: () => process.stderr })
}

async function print(text: string): Promise<Status> {
  await new Output('-').write(encodeText(`${text}\n`))
  return Status.Done
}

function say(text: string): void {
  try {
    writeSync(2, encodeText(`${text}\n`))
  } catch {
    // Nobody is reading standard error, and the exit status still tells.
  }
}

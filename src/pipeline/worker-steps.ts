// A worker has its own copy of the steps, which it builds from the same list of stages and the same settings.
import { parentPort } from 'node:worker_threads'
import type { Start } from '../run/message.js'
import type { Job, Task } from '../run/workers.js'
import { Codec } from '../formats/records/codec.js'
import type { RecordFormat } from '../formats/records/scan.js'
import { Header } from '../model/header.js'
import { STAGES } from '../stages/index.js'
import { DedupError } from '../util/errors.js'
import { loadStages } from './load-stages.js'
import { Steps } from '../run/steps.js'

/** With a longer header the steps run on the main thread, since each worker would need a copy. */
const MAX_HEADER_LINES = 50_000

/** All that a worker needs to build its steps. */
export interface Recipe {
  settings: Record<string, unknown>
  /** The `RuleLoader.version` of the plugins that the main thread loaded. */
  version: string
  inputName: string
  format: RecordFormat
  /** The header's lines as JSON, in memory that threads share. */
  headerLines: Uint8Array
}

/** What plugins printed or warned of during a job. The main thread shows it, in the input's order. */
export type Printed = { text: string; stream?: 'stdout' | 'stderr'; warningOf?: string }[]

export interface ThreadSteps {
  steps: Steps
  codec: Codec
}

/** Returns nothing if the header is too long to copy to each worker. */
export function recipeFor(
  settings: object,
  version: string,
  { name, header, replay }: Start,
): Recipe | undefined {
  if (header.lines.length > MAX_HEADER_LINES) return undefined
  const text = Buffer.from(JSON.stringify([...header.lines]))
  const headerLines = new Uint8Array(new SharedArrayBuffer(text.length))
  headerLines.set(text)
  // Streams and functions cannot cross to another thread, and no step needs them there.
  const plain = Object.entries(settings).filter(([, value]) =>
    [value].flat().every((item) => Object(item) !== item),
  )
  return {
    settings: Object.fromEntries(plain),
    version,
    inputName: name,
    format: replay!.format,
    headerLines,
  }
}

/**
 * A worker belongs to a single run, so the steps built for its first job are reused for the rest.
 */
let built: Promise<ThreadSteps> | undefined
let printed: Printed = []

/** Defines a task whose `run` function also receives this worker's steps. */
export function taskWithSteps<In extends Job, Out extends Job>(
  name: string,
  run: (job: In, thread: ThreadSteps) => Out,
): Task<In & { recipe: Recipe }, Out & { printed?: Printed }> {
  return {
    name,
    async run(job) {
      const thread = await (built ??= withPortIdle(() => build(job.recipe)))
      // This drops what the plugins printed as they were set up, which the main thread has shown.
      printed = []
      return { ...run(job, thread), printed }
    },
  }
}

/**
 * Runs `work` with the parent port unreferenced. A referenced port keeps the event loop alive, so
 * Node would never emit the `beforeExit` event that reveals a stuck plugin setup.
 */
function withPortIdle<Result>(work: () => Promise<Result>): Promise<Result> {
  parentPort!.unref()
  return work().finally(() => parentPort!.ref())
}

async function build({
  settings,
  version,
  inputName,
  format,
  headerLines,
}: Recipe): Promise<ThreadSteps> {
  for (const stream of ['stdout', 'stderr'] as const) {
    process[stream].write = (text) =>
      printed.push({ text: Buffer.from(text).toString(), stream }) > 0
  }
  const header = new Header(JSON.parse(Buffer.from(headerLines).toString()) as string[])
  const context = { inputName, header, headerLine: undefined, warn: () => undefined }
  const stages = await loadStages(STAGES, settings)
  if (stages.plugins.version !== version) {
    throw new DedupError(undefined, {
      cause:
        "a plugin's file was changed after it had been imported, so the threads would run different rules",
      remedy: 'Run again, in a new process, once the file is as you want it.',
    })
  }
  const lists = await stages.listSteps(context, (text, plugin) => {
    if (printed.every(({ warningOf }) => warningOf !== plugin)) {
      printed.push({ text, warningOf: plugin })
    }
  })
  return { steps: new Steps(lists.flat()), codec: new Codec(format, header, inputName) }
}

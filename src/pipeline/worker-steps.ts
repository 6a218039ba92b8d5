// A worker has its own copy of the steps, which it builds from the same stages and settings.
import { parentPort } from 'node:worker_threads'
import { Codec } from '../formats/records/codec.js'
import type { RecordFormat } from '../formats/records/scan.js'
import { Header } from '../model/header.js'
import { unpackTemplates } from '../phases/group/load-records.js'
import type { AlignmentFile } from '../phases/read/open-alignments.js'
import { Steps } from '../run/steps.js'
import type { Printed, ThreadSteps, WorkerSteps } from '../run/workers.js'
import { STAGES } from '../stages/index.js'
import { DedupError } from '../util/errors.js'
import { type LoadedStages, loadStages } from './load-stages.js'

/** With a longer header the steps run on the main thread, since each worker would need a copy. */
const MAX_HEADER_LINES = 50_000

/** All that a worker needs to build its steps. */
interface WorkerSetup {
  settings: Record<string, unknown>
  /** The `RuleLoader.version` of the plugins that the main thread loaded. */
  version: string
  builtInStates: unknown[]
  inputName: string
  format: RecordFormat
  headerLines: string[]
}

/** Returns nothing if the header is too long to copy to each worker. */
export function setupFor(
  settings: object,
  { version, builtInStates }: LoadedStages['plugins'],
  input: AlignmentFile,
): WorkerSetup | undefined {
  const { name, header, codec } = input
  if (header.lines.length > MAX_HEADER_LINES) return undefined
  // Streams and functions cannot cross to another thread, and no step needs them there.
  const plain = Object.entries(settings).filter(([, value]) =>
    [value].flat().every((item) => Object(item) !== item),
  )
  const headerLines = [...header.lines]
  return {
    settings: Object.fromEntries(plain),
    version,
    builtInStates,
    inputName: name,
    format: codec.format,
    headerLines,
  }
}

/** What a thread of a replay works with. */
export function threadOf(steps: Steps, codec: Codec): ThreadSteps {
  return {
    steps,
    codec,
    unpackTemplates: (members, rows) => unpackTemplates(members, rows, codec, steps),
  }
}

/**
 * Runs on a worker. Its port is unreferenced meanwhile: a referenced one keeps the event loop alive,
 * so Node would never emit the `beforeExit` event that reveals a plugin's setup that is stuck.
 */
export function buildSteps(setup: object): Promise<WorkerSteps> {
  parentPort!.unref()
  return build(setup as WorkerSetup).finally(() => parentPort!.ref())
}

async function build({
  settings,
  version,
  builtInStates,
  inputName,
  format,
  headerLines,
}: WorkerSetup): Promise<WorkerSteps> {
  const printed: Printed = []
  for (const stream of ['stdout', 'stderr'] as const) {
    process[stream].write = (text) =>
      printed.push({ text: Buffer.from(text).toString(), stream }) > 0
  }
  const header = new Header(headerLines)
  const context = { inputName, header, headerLine: undefined, warn: () => undefined }
  const stages = await loadStages(STAGES, settings)
  if (stages.plugins.version !== version) {
    throw new DedupError(undefined, {
      code: 'ERR_PLUGIN',
      cause:
        "a plugin's file was changed after it had been imported, so the threads would run different rules",
      remedy: 'Run again, in a new process, once the file is as you want it.',
    })
  }
  stages.plugins.builtInStates = builtInStates
  const lists = await stages.listSteps(context, (text, plugin) => {
    if (printed.every(({ warningOf }) => warningOf !== plugin)) {
      printed.push({ text, warningOf: plugin })
    }
  })
  // The main thread has already shown what the plugins print as they are set up.
  printed.length = 0
  const steps = new Steps(lists.flat())
  return {
    ...threadOf(steps, new Codec(format, header, inputName)),
    takeEffects: () => ({ counts: steps.takeCounts(), printed: printed.splice(0) }),
  }
}

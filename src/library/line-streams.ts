// The library's API for single stages: each is an object stream of wire-format lines.
import { setImmediate } from 'node:timers/promises'
import { streamOf } from '../phases/read/lines/open-lines.js'
import { decodeChunks } from '../phases/read/lines/read-wire.js'
import { endText, headerText } from '../phases/write/write-ndjson.js'
import { LineRun } from '../pipeline/lines.js'
import { Run } from '../run/run.js'
import { untilAborted } from '../run/until-aborted.js'
import { annotate5p as annotating } from '../stages/annotate-5p.js'
import { dedupKey as keying } from '../stages/dedup-key.js'
import { acceptedBy } from '../stages/index.js'
import { pairGroup as pairing } from '../stages/pair-group.js'
import { pickBest as picking } from '../stages/pick-best.js'
import { samParse as parsing } from '../stages/sam-parse.js'
import { samWrite as writing } from '../stages/sam-write.js'
import type { StageDefinition } from '../stages/table/define-stage.js'
import { callbackProgress } from './callback-progress.js'
import { objectStream } from './object-stream.js'
import type {
  Annotate5pOptions,
  DedupKeyOptions,
  PairGroupOptions,
  PickBestOptions,
  SamParseOptions,
  SamWriteOptions,
} from './option-types.js'
import { stageSettings } from './options.js'
import type { LineSource, LineTransform, Writable } from './stream-types.js'

/** Reads SAM, BAM or CRAM, and makes a header line, alignment lines and an end line. */
export function samParse(options: SamParseOptions = {}): LineSource {
  return lineStream(parsing, options).end()
}

/** Adds `end`, `fivePrime`, `strand` and `totalQuality` to alignment lines. */
export function annotate5p(options: Annotate5pOptions = {}): LineTransform {
  return lineStream(annotating, options)
}

/** Joins annotated alignment lines into template lines. */
export function pairGroup(options: PairGroupOptions = {}): LineTransform {
  return lineStream(pairing, options)
}

/** Adds `library`, `dedupKey` and `endKeys` to template lines. */
export function dedupKey(options: DedupKeyOptions = {}): LineTransform {
  return lineStream(keying, options)
}

/** Removes or marks the duplicates among keyed template lines. */
export function pickBest(options: PickBestOptions = {}): LineTransform {
  return lineStream(picking, options)
}

/** Writes alignment or template lines as SAM, BAM, CRAM or Parquet. */
export function samWrite(options: SamWriteOptions = {}): Writable {
  return lineStream(writing, options).resume()
}

function lineStream(definition: StageDefinition, options: unknown): LineTransform {
  const settings = stageSettings(definition, options)
  const run = new Run(settings, callbackProgress(settings))
  const name = `the input of ${definition.name}`

  let opened: Promise<LineRun> | undefined
  const open = (): Promise<LineRun> =>
    (opened ??= LineRun.open([definition], settings as never, run))

  async function* texts(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const input =
      definition.takes.length > 0
        ? await streamOf(decodeChunks(chunks, name, acceptedBy(definition)))
        : undefined
    const output = await (await open()).start(definition, input)
    if (output) {
      yield headerText(output)
      yield* output.batches
      yield endText(output.end())
    }
    await run.commit()
  }

  // The stream emits its error and closes only when nothing of the run is left.
  const stream = objectStream(name, texts, () => close(run))
  const fail = (error: unknown): void => void stream.destroy(error as Error)
  // The caller gets a turn to listen for the error, even if the signal is aborted already.
  untilAborted(new Promise(() => undefined), run.signal).catch(fail)
  // An output that cannot be written is then reported without waiting for the first line.
  return stream.once('pipe', () => void open().catch(fail))
}

/** By the caller's signal: the end of every run that has begun to close. */
const closing = new WeakMap<AbortSignal, Promise<unknown>>()

/**
 * Closes a run. After an abort it also waits for the other stages with that signal, since `pipeline`
 * may reject as soon as the first has failed.
 */
async function close(run: Run): Promise<void> {
  const { signal } = run.options
  const closed = run.close()
  if (!signal?.aborted) return closed
  closing.set(signal, Promise.allSettled([closing.get(signal), closed]))
  await Promise.all([closed, setImmediate()])
  await closing.get(signal)
}

// The library's API for single stages: each is an object stream of wire-format lines.
import { setImmediate } from 'node:timers/promises'
import { streamOf } from '../phases/read/lines/open-lines.js'
import { decodeChunks } from '../phases/read/lines/read-wire.js'
import { endText, headerText } from '../phases/write/write-ndjson.js'
import { LineRun } from '../pipeline/lines.js'
import { Run } from '../run/run.js'
import { untilAborted } from '../run/until-aborted.js'
import { acceptedBy, type StageName, STAGES } from '../stages/index.js'
import { callbackProgress } from './callback-progress.js'
import { objectStream } from './object-stream.js'
import type * as Types from './option-types.js'
import { stageSettings } from './options.js'
import type { LineSource, LineTransform, Writable } from './stream-types.js'

/** Reads SAM, BAM or CRAM, and makes a header line, alignment lines and an end line. */
export function samParse(options: Types.SamParseOptions = {}): LineSource {
  return lineStream('sam-parse', options).end()
}

/** Adds `end`, `fivePrime`, `strand` and `totalQuality` to alignment lines. */
export function annotate5p(options: Types.Annotate5pOptions = {}): LineTransform {
  return lineStream('annotate-5p', options)
}

/** Joins annotated alignment lines into template lines. */
export function pairGroup(options: Types.PairGroupOptions = {}): LineTransform {
  return lineStream('pair-group', options)
}

/** Adds `library`, `dedupKey` and `endKeys` to template lines. */
export function dedupKey(options: Types.DedupKeyOptions = {}): LineTransform {
  return lineStream('dedup-key', options)
}

/** Removes or marks the duplicates among keyed template lines. */
export function pickBest(options: Types.PickBestOptions = {}): LineTransform {
  return lineStream('pick-best', options)
}

/** Writes alignment or template lines as SAM, BAM, CRAM or Parquet. */
export function samWrite(options: Types.SamWriteOptions = {}): Writable {
  return lineStream('sam-write', options).resume()
}

function lineStream(stage: StageName, options: unknown): LineTransform {
  const definition = STAGES.find(({ name }) => name === stage)!
  const settings = stageSettings(definition, options)
  const run = new Run(settings, callbackProgress(settings))
  const name = `the input of ${stage}`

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
  if (!signal) return closed
  // A run that ended before the abort may still be stopping its threads, so it is listed too.
  const allClosed = Promise.allSettled([closing.get(signal), closed]).then(() => undefined)
  closing.set(signal, allClosed)
  if (!signal.aborted) return closed
  await Promise.all([closed, setImmediate()])
  await closing.get(signal)
}

// The input of a stage that runs alone, as a stream of scanned lines.
import { fstatSync } from 'node:fs'
import { type Input, type InputLocation, isStandardInput, openInput } from '../../../io/input.js'
import type { EndLine } from '../../../model/lines.js'
import type { LineBatch, LineStream } from '../../../run/line-stream.js'
import { hintAfterLongWait, LONG_WAIT_MS, type Progress } from '../../../run/progress.js'
import type { Run } from '../../../run/run.js'
import type { Accepted } from './accepted-lines.js'
import { readWire } from './read-wire.js'
import type { Decoded } from './wire-decoder.js'

const MUST_WAIT =
  'the output starts only once the whole input has been read. For a quick look, give sam-parse --head N or --region REGION.'

export async function openLines(
  location: InputLocation,
  accepted: Accepted,
  { allowTruncated, mustWait }: { allowTruncated: boolean; mustWait: boolean },
  run: Run,
): Promise<LineStream<LineBatch>> {
  const warn = (): void => run.warn('the last line is incomplete, and was left out.')
  const input = await openInput(location, undefined, { readsAhead: true })
  run.defer(() => input.close())
  // Only the first stage of a chain shows its progress.
  const size = input.size ?? redirectedSize(location)
  if (size !== undefined || input.ownName !== undefined) run.progress.begin('reading', size)
  const decoded = readWire(input, accepted, allowTruncated ? warn : undefined)
  return streamOf(showReading(decoded, input, mustWait, run.progress))
}

/** Waits for the start of a stream, which always comes first. */
export async function streamOf(decoded: AsyncGenerator<Decoded>): Promise<LineStream<LineBatch>> {
  const { start } = (await decoded.next()).value as Decoded
  let endLine: EndLine | undefined
  async function* batches(): AsyncGenerator<LineBatch> {
    for await (const { batch, end } of decoded) {
      if (batch) yield batch
      endLine = end
    }
  }
  return { ...start!, batches: batches(), end: () => endLine }
}

/** Counts what a stage reads. With `mustWait`, it shows a hint if the end is slow to arrive. */
async function* showReading(
  messages: AsyncIterable<Decoded>,
  input: Input,
  mustWait: boolean,
  progress: Progress,
): AsyncGenerator<Decoded> {
  let startedAt = 0
  let records = 0
  let endWait: (() => void) | undefined
  try {
    for await (const message of messages) {
      if (message.start) startedAt = Date.now()
      // Records that come long after their header were held by an earlier stage, which has already
      // shown the hint.
      else if (mustWait && records === 0 && Date.now() - startedAt < LONG_WAIT_MS) {
        endWait ??= hintAfterLongWait(progress, MUST_WAIT)
      }
      records += message.batch?.recordCount ?? 0
      progress.update(input.reader.position, records)
      yield message
    }
  } finally {
    endWait?.()
  }
}

/** The size of a file that the shell has made our standard input. */
function redirectedSize(location: InputLocation): number | undefined {
  const stats = isStandardInput(location) ? fstatSync(0) : undefined
  return stats?.isFile() ? stats.size : undefined
}

// The input of a stage that runs alone, as a stream of scanned lines.
import { type InputLocation, openInput } from '../../../io/input.js'
import type { EndLine } from '../../../model/lines.js'
import type { LineBatch, LineStream } from '../../../run/line-stream.js'
import type { Run } from '../../../run/run.js'
import type { Accepted } from './accepted-lines.js'
import { readWire } from './read-wire.js'
import { showReading } from './show-reading.js'
import type { Decoded } from './wire-decoder.js'

export async function openLines(
  location: InputLocation,
  accepted: Accepted,
  { allowTruncated, mustWait }: { allowTruncated: boolean; mustWait: boolean },
  run: Run,
): Promise<LineStream<LineBatch>> {
  const warn = (): void => run.warn('the last line is incomplete, and was left out.')
  const input = await openInput(location)
  run.defer(() => input.close())
  const decoded = readWire(input, accepted, allowTruncated ? warn : undefined)
  return streamOf(showReading(decoded, { location, input, mustWait }, run.progress))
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

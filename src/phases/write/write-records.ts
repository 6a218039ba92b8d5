// Writes a header and records as SAM or BAM.
import { encodeBamHeader } from '../../formats/bam/header.js'
import { END_MARKER } from '../../formats/bgzf/block.js'
import { compressToBlocks } from '../../formats/bgzf/compress-to-blocks.js'
import type { IndexBuilder } from '../../formats/index/index-builder.js'
import { OrderCheck } from '../../formats/index/order-check.js'
import { encodeSamHeader } from '../../formats/sam/header.js'
import { asBuffer, returnBuffer } from '../../io/buffer-pool.js'
import type { Sink } from '../../io/output.js'
import type { Header } from '../../model/header.js'
import type { Workers } from '../../run/workers.js'
import { type Encoding, type RenderJob, renderTask } from './render-task.js'

/** The records to write, as jobs that encode them a chunk at a time. */
export interface Outgoing {
  /** The input's name, for messages. */
  name: string
  header: Header
  jobs(encoding: Encoding): Iterable<RenderJob> | AsyncIterable<RenderJob>
  /** Called after the last job. Throws if the input changed while it was read again. */
  verify(): void
}

export async function writeRecords(
  outgoing: Outgoing,
  encoding: Encoding,
  { sink, workers, index }: { sink: Sink; workers: Workers; index?: IndexBuilder },
): Promise<void> {
  const { header, name } = outgoing
  for (const chunk of encoding.format === 'bam'
    ? encodeBamHeader(header, name)
    : encodeSamHeader(header)) {
    const bytes = encoding.isBgzf ? compressToBlocks(chunk, encoding.level) : chunk
    if (index) index.offset += bytes.length
    await sink.write(bytes)
    returnBuffer(chunk)
  }
  // The check made while reading can miss a fault when NDJSON lines arrive shuffled.
  const order = encoding.isIndexed ? new OrderCheck(name, header, 'index') : undefined
  for await (const { bytes, indexEntries } of workers.inOrder(
    renderTask,
    outgoing.jobs(encoding),
  )) {
    order?.seeEntries(indexEntries!)
    index?.add(asBuffer(bytes), indexEntries!)
    await sink.write(bytes)
    returnBuffer(bytes)
  }
  outgoing.verify()
  if (encoding.isBgzf) await sink.write(END_MARKER)
}

// Writes a header and records as SAM or BAM.
import { encodeBamHeader } from '../../formats/bam/header.js'
import { END_MARKER } from '../../formats/bgzf/block.js'
import { compressToBlocks } from '../../formats/bgzf/compress-to-blocks.js'
import type { IndexBuilder } from '../../formats/index/index-builder.js'
import { OrderCheck } from '../../formats/index/order-check.js'
import { encodeSamHeader } from '../../formats/sam/header.js'
import { asBuffer, returnBuffer } from '../../io/buffer-pool.js'
import type { Sink } from '../../io/output.js'
import type { Run } from '../../run/run.js'
import { type Encoding, type Outgoing, renderJobs, renderTask } from './render-task.js'

export async function writeRecords(
  outgoing: Outgoing,
  encoding: Encoding,
  sink: Sink,
  { workers }: Run,
  index?: IndexBuilder,
): Promise<void> {
  const { header, name } = outgoing
  const chunks = encoding.format === 'bam' ? encodeBamHeader(header, name) : encodeSamHeader(header)
  for (const chunk of chunks) {
    const bytes = encoding.isBgzf ? compressToBlocks(chunk, encoding.level) : chunk
    if (index) index.offset += bytes.length
    await sink.write(bytes)
    returnBuffer(chunk)
  }
  // The check made while reading can miss a fault when NDJSON lines arrive shuffled.
  const order = encoding.isIndexed ? new OrderCheck(name, header, 'index') : undefined
  const jobs = renderJobs(outgoing, encoding)
  for await (const { bytes, indexEntries } of workers.inOrder(renderTask, jobs)) {
    order?.seeEntries(indexEntries!)
    index?.add(asBuffer(bytes), indexEntries!)
    await sink.write(bytes)
    returnBuffer(bytes)
  }
  if (encoding.isBgzf) await sink.write(END_MARKER)
}

import { returnBuffer } from '../../../io/buffer-pool.js'
import { ChunkWriter } from '../../../io/chunk-writer.js'
import type { Alignment } from '../../../model/alignment.js'
import type { Chunk } from '../record-source.js'

/**
 * Copies the first `limit` records that pass the test into borrowed chunks, byte for byte. It reads
 * no further than the last of them.
 */
export async function* selectRecords(
  chunks: AsyncIterable<Chunk>,
  limit: number,
  isSelected?: (record: Alignment) => boolean,
): AsyncGenerator<Buffer> {
  if (limit === 0) return
  const out = new ChunkWriter()
  let count = 0
  for await (const { records } of chunks) {
    for (let i = 0; i < records.scan.count && count < limit; i++) {
      const record = records.at(i)
      if (isSelected && !isSelected(record)) continue
      out.append(record.bytes)
      if (records.codec.format === 'sam') out.appendText('\n')
      count++
      if (out.isFull) yield out.take()
    }
    returnBuffer(records.bytes)
    if (count === limit) break
  }
  if (out.length > 0) yield out.take()
}

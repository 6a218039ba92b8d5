import type { Codec } from '../../../formats/records/codec.js'
import { ScannedChunk } from '../../../formats/records/scanned-chunk.js'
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
  codec: Codec,
  limit: number,
  isSelected?: (record: Alignment) => boolean,
): AsyncGenerator<Buffer> {
  if (limit === 0) return
  const out = new ChunkWriter()
  let count = 0
  for await (const { bytes, scan } of chunks) {
    const chunk = new ScannedChunk(bytes, scan, count, codec)
    for (let i = 0; i < scan.count && count < limit; i++) {
      const record = chunk.at(i)
      if (isSelected && !isSelected(record)) continue
      out.append(bytes.subarray(record.start, record.stop))
      if (codec.format === 'sam') out.appendText('\n')
      count++
      if (out.isFull) yield out.take()
    }
    returnBuffer(bytes)
    if (count === limit) break
  }
  if (out.length > 0) yield out.take()
}

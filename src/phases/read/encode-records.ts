import { encodeBamHeader } from '../../formats/bam/header.js'
import { compressToBlocks } from '../../formats/bgzf/compress-to-blocks.js'
import { encodeSamHeader } from '../../formats/sam/header.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { deflateChunks } from './deflate-chunks.js'
import type { ReadContext, RecordSource } from './record-source.js'

/**
 * Encodes a complete SAM or BAM file from chunks of raw records in borrowed buffers. `isKept` says
 * that the file will be copied to disk, and so is worth compressing. Each piece is valid until the
 * next is asked for.
 */
export async function* encodeRecords(
  records: AsyncIterable<Buffer>,
  { format, header }: Pick<RecordSource, 'format' | 'header'>,
  isKept: boolean,
  { name, workers }: ReadContext,
): AsyncGenerator<Uint8Array> {
  if (format === 'bam') {
    for (const chunk of encodeBamHeader(header, name)) yield compressToBlocks(chunk)
    yield* deflateChunks(records, { isKept, isAligned: true }, workers)
    return
  }
  yield* encodeSamHeader(header)
  for await (const chunk of records) {
    yield chunk
    returnBuffer(chunk)
  }
}

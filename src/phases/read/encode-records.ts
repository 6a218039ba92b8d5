import { encodeBamHeader } from '../../formats/bam/header.js'
import { compressToBlocks } from '../../formats/bgzf/compress-to-blocks.js'
import type { Codec } from '../../formats/records/codec.js'
import { encodeSamHeader } from '../../formats/sam/header.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import type { Run } from '../../run/run.js'
import { deflateChunks } from './deflate-chunks.js'

/**
 * Encodes a complete SAM or BAM file from chunks of raw records in borrowed buffers. `isKept` says
 * that the file will be copied to disk, as in a replay, and so is worth compressing. Each piece is
 * valid until the next is asked for.
 */
export async function* encodeRecords(
  records: AsyncIterable<Buffer>,
  { format, header }: Pick<Codec, 'format' | 'header'>,
  name: string,
  { workers, options }: Run,
  isKept = options.willReplay ?? false,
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

import { type BlockBatch, splitBlocks } from '../../formats/bgzf/split-blocks.js'
import { ByteReader } from '../../io/byte-reader.js'
import { gunzip } from '../../io/decode.js'
import { inBlocks } from './deflate-chunks.js'
import type { ReadContext } from './record-source.js'

/**
 * The BGZF blocks of an input. If it continues as plain gzip, the rest is recompressed into blocks.
 */
export async function* readBlocks(
  reader: ByteReader,
  context: ReadContext,
): AsyncGenerator<BlockBatch> {
  const { name, kept } = context
  yield* splitBlocks(reader, name)
  if ((await reader.peek(1)).length === 0) return
  kept?.leaveFile(reader.position)
  yield* splitBlocks(inBlocks(ByteReader.from(gunzip(reader, name)), context), name)
}

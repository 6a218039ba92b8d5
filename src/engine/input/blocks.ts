import { type BlockRun, splitBlocks } from '../../formats/bgzf/split.js'
import { ByteReader } from '../../io/byte-reader.js'
import { gunzip } from '../../io/decode.js'
import { inBlocks } from './deflate.js'
import type { ReadContext } from './source.js'

/** The blocks of an input. From a plain gzip member on, if it has one, they are made anew. */
export async function* readBlocks(
  reader: ByteReader,
  context: ReadContext,
): AsyncGenerator<BlockRun> {
  const { name, kept } = context
  yield* splitBlocks(reader, name)
  if ((await reader.peek(1)).length === 0) return
  kept?.leaveFile(reader.position)
  yield* splitBlocks(inBlocks(ByteReader.from(gunzip(reader, name)), context), name)
}

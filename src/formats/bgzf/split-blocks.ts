import { borrowBuffer, CHUNK_BYTES } from '../../io/buffer-pool.js'
import type { ByteReader } from '../../io/byte-reader.js'
import { isGzip } from '../../io/decode.js'
import { DAMAGED_FILE_REMEDY, DedupError } from '../../util/errors.js'
import { type Block, MAX_BLOCK_BYTES, parseBlock } from './block.js'

export interface BlockBatch {
  /** A borrowed buffer. */
  bytes: Buffer
  /** The offset of the bytes in the input. */
  position: number
  blocks: Block[]
}

export function damagedBlock(name: string, position: number, cause: string): DedupError {
  return new DedupError(`${name}, byte ${position}`, { cause, remedy: DAMAGED_FILE_REMEDY })
}

/**
 * Cuts BGZF input into batches of whole blocks, each of which inflates to about CHUNK_BYTES. Throws
 * if the end marker is missing. Stops early at a gzip member that is not BGZF.
 */
export async function* splitBlocks(reader: ByteReader, name: string): AsyncGenerator<BlockBatch> {
  let last: Block | undefined
  for (;;) {
    const batch = await readBatch(reader, name)
    if (batch.blocks.length === 0) break
    last = batch.blocks.at(-1)
    yield batch
  }
  if (last?.size !== 0 && (await reader.peek(1)).length === 0) {
    const cause = 'the BGZF end marker is missing, so the file was probably cut short'
    throw damagedBlock(name, reader.position, cause)
  }
}

async function readBatch(reader: ByteReader, name: string): Promise<BlockBatch> {
  const { position } = reader
  const buffer = borrowBuffer()
  const blocks: Block[] = []
  let filled = 0
  let end = 0
  for (let size = 0; size < CHUNK_BYTES && end < CHUNK_BYTES;) {
    const block = parseBlock(buffer.subarray(0, filled), end)
    if (block === 'invalid') {
      if (isPlainGzip(buffer.subarray(end))) break
      throw damagedBlock(name, position + end, 'no valid BGZF block starts here')
    }
    if (block === 'incomplete') {
      if (reader.isEager && blocks.length > 0) break
      const count = await reader.fill(buffer.subarray(filled, filled + MAX_BLOCK_BYTES))
      filled += count
      if (count > 0) continue
      if (filled === end) break
      throw damagedBlock(name, position + end, 'the file is cut short inside a BGZF block')
    }
    blocks.push(block)
    size += block.size
    end = block.end
  }
  reader.unread(buffer.subarray(end, filled))
  return { bytes: buffer.subarray(0, end), position, blocks }
}

/** Tells an ordinary gzip member from a damaged BGZF block. */
function isPlainGzip(start: Buffer): boolean {
  return isGzip(start) && start.toString('latin1', 12, 14) !== 'BC'
}

// Puts BAM content into BGZF blocks when it comes without them: uncompressed, in plain gzip, or from a
// merge. Both passes read BAM only as BGZF.
import { END_MARKER } from '../../formats/bgzf/block.js'
import { BlockWriter } from '../../formats/bgzf/block-writer.js'
import { cutIntoBlocks } from '../../formats/bgzf/cut-into-blocks.js'
import { borrowBuffer, borrowCopy, CHUNK_BYTES, returnBuffer } from '../../io/buffer-pool.js'
import { ByteReader } from '../../io/byte-reader.js'
import { startTask } from '../../kernels/binding/wasm.js'
import type { Job } from '../../run/queue.js'
import type { ReadContext } from './record-source.js'

export interface Deflation {
  /** Whether the blocks are saved for a second pass. If not, they are left uncompressed. */
  isKept: boolean
  /** Whether each chunk is whole BAM records, so that the blocks can end between them. */
  isAligned: boolean
}

export const deflateTask = {
  name: 'deflate',
  run({ bytes, isKept, isAligned }: Job & Deflation): Job {
    const wasm = startTask()
    const content = { at: wasm.copyIn(bytes), length: bytes.length }
    const writer = new BlockWriter(wasm, bytes.length)
    for (const part of isAligned ? cutIntoBlocks(wasm, content) : [content]) {
      writer.deflate(part, isKept ? undefined : 0)
    }
    return { bytes: borrowCopy(wasm.slice(writer.written), bytes) }
  },
}

/**
 * Compresses chunks into BGZF, and takes ownership of their borrowed buffers. Each result is valid
 * until the next is requested.
 */
export async function* deflateChunks(
  chunks: AsyncIterable<Uint8Array>,
  deflation: Deflation,
  workers: ReadContext['workers'],
): AsyncGenerator<Uint8Array> {
  async function* jobs(): AsyncGenerator<Job & Deflation> {
    for await (const bytes of chunks) yield { bytes, ...deflation }
  }
  for await (const { bytes } of workers.inOrder(deflateTask, jobs())) {
    yield bytes
    returnBuffer(bytes)
  }
  yield END_MARKER
}

/**
 * The rest of a reader's bytes as BGZF. The block boundaries do not depend on the sizes of the
 * individual reads.
 */
export function inBlocks(reader: ByteReader, { workers, kept }: ReadContext): ByteReader {
  async function* chunks(): AsyncGenerator<Buffer> {
    for (;;) {
      const buffer = borrowBuffer()
      const count = await reader.fill(buffer.subarray(0, CHUNK_BYTES))
      if (count === 0) return
      yield buffer.subarray(0, count)
    }
  }
  const deflation = { isKept: kept !== undefined, isAligned: false }
  return ByteReader.from(deflateChunks(chunks(), deflation, workers))
}

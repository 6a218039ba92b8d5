import { deflateRawSync } from 'node:zlib'
import type { MemoryRange, Wasm } from '../../kernels/binding/wasm.js'
import {
  BLOCK_CONTENT_BYTES,
  BLOCK_START,
  HEADER_BYTES,
  MAX_BLOCK_BYTES,
  TRAILER_BYTES,
} from './block.js'
import { crcOf } from './crc.js'
import type { InflatedBlock } from './inflate-blocks.js'

const MAX_DATA_BYTES = MAX_BLOCK_BYTES - HEADER_BYTES - TRAILER_BYTES

/** If splicing grows a block by more than this factor, new Huffman codes give a smaller block. */
const MAX_SPLICE_GROWTH = 1.02

/**
 * Room for the largest block that a kernel can write, since its size is checked only afterwards.
 */
const SLACK_BYTES = 2 * MAX_BLOCK_BYTES + 1024

/** Appends BGZF blocks to a region of the kernels' memory. */
export class BlockWriter {
  private readonly start: number
  private end: number

  /** `size` is the total uncompressed length of the content that will be written. */
  constructor(
    private readonly wasm: Wasm,
    size: number,
  ) {
    // Twice the content's size is enough: a tiny block is larger than its content, but it is always
    // next to a long block.
    this.start = this.end = wasm.allocate(2 * size + SLACK_BYTES)
  }

  get written(): MemoryRange {
    return { at: this.start, length: this.end - this.start }
  }

  /**
   * Compresses content of any length. Uses zlib if a `level` is given, and otherwise our own match
   * finder.
   */
  deflate({ at, length }: MemoryRange, level?: number): void {
    for (let done = 0; done < length; done += BLOCK_CONTENT_BYTES) {
      const content = { at: at + done, length: Math.min(BLOCK_CONTENT_BYTES, length - done) }
      if (
        level === undefined &&
        this.writeTokens(content, this.wasm.kernels.findMatches(content.at, content.length))
      ) {
        continue
      }
      const data = deflateRawSync(this.wasm.slice(content), { level, chunkSize: MAX_BLOCK_BYTES })
      this.frame(content, data.copy(this.wasm.bytes, this.end + HEADER_BYTES))
    }
  }

  /**
   * Writes `content` as one block, from the literals and matches that a kernel has listed for it.
   * Returns false, and adds no block, if the result is too large.
   */
  writeTokens(content: MemoryRange, tokenCount: number): boolean {
    const dataAt = this.end + HEADER_BYTES
    const dataLength = this.wasm.kernels.writeDeflateBlock(tokenCount, dataAt) - dataAt
    const isWorthKeeping = dataLength <= Math.min(MAX_DATA_BYTES, content.length)
    if (isWorthKeeping) this.frame(content, dataLength)
    return isWorthKeeping
  }

  /**
   * Compresses `content`, an edited copy of `block` with the same length, by patching the block's
   * compressed bits. Returns false if too much has changed.
   */
  splice(block: InflatedBlock, content: MemoryRange): boolean {
    if (block.sectionCount === 0) return false
    const dataAt = this.end + HEADER_BYTES
    const end = this.wasm.kernels.splice(
      block.dataAt,
      block.content.at,
      content.at,
      content.length,
      block.matchesAt,
      block.sectionsAt,
      block.sectionCount,
      dataAt,
    )
    const longest = Math.min(MAX_DATA_BYTES, MAX_SPLICE_GROWTH * block.compressed.length)
    const isWorthKeeping = end > 0 && end - dataAt <= longest
    if (isWorthKeeping) this.frame(content, end - dataAt)
    return isWorthKeeping
  }

  private frame(content: MemoryRange, dataLength: number): void {
    const { bytes } = this.wasm
    const trailer = this.end + HEADER_BYTES + dataLength
    bytes.set(BLOCK_START, this.end)
    bytes.writeUInt16LE(trailer + TRAILER_BYTES - this.end - 1, this.end + BLOCK_START.length)
    bytes.writeUInt32LE(crcOf(this.wasm, content), trailer)
    this.end = bytes.writeUInt32LE(content.length, trailer + 4)
  }
}

import { Match, MAX_SECTIONS, Section } from '../../kernels/binding/abi.js'
import type { MemoryRange, Wasm } from '../../kernels/binding/wasm.js'
import { type Block, listBlocks, MAX_BLOCK_BYTES, TRAILER_BYTES } from './block.js'
import { crcOf } from './crc.js'

const SECTIONS_BYTES = (MAX_SECTIONS + 1) * Section.Bytes

export interface InflatedBlock {
  compressed: MemoryRange
  content: MemoryRange
  matchesAt: number
  matchCount: number
  /**
   * The address of the deflate data. The next two fields give a list of Sections, one for each
   * deflate block in that data. A block with no Sections cannot be spliced.
   */
  dataAt: number
  sectionsAt: number
  sectionCount: number
  /** Part of the block is stored without compression, so its matches are not worth reusing. */
  isStored: boolean
}

export interface Inflated {
  content: MemoryRange
  blocks: InflatedBlock[]
}

export interface InflateOptions {
  keepMatches: boolean
  checkCrc: boolean
  /** Makes the error for the block at an offset in the region. */
  damaged: (offset: number, cause: string) => Error
}

/** Inflates a region that holds whole blocks. */
export function inflateBlocks(
  wasm: Wasm,
  compressed: MemoryRange,
  options: InflateOptions,
): Inflated {
  const frames = listBlocks(wasm.slice(compressed))
  const length = frames.reduce((sum, { size }) => sum + size, 0)
  const content = { at: wasm.allocate(length), length }
  // A match covers three bytes or more.
  let matchesAt = wasm.allocate(
    Match.Bytes * Math.ceil((options.keepMatches ? length : MAX_BLOCK_BYTES) / 3),
  )
  let sectionsAt = wasm.allocate(SECTIONS_BYTES * (options.keepMatches ? frames.length : 1))
  let at = content.at

  const inflate = ({ start, dataStart, end, size, crc }: Block): InflatedBlock => {
    const dataLength = end - TRAILER_BYTES - dataStart
    const dataAt = compressed.at + dataStart
    const block = {
      compressed: { at: compressed.at + start, length: end - start },
      content: { at, length: size },
      matchesAt,
      matchCount: wasm.kernels.inflate(dataAt, dataLength, at, size, matchesAt, sectionsAt),
      dataAt,
      sectionsAt,
      sectionCount: wasm.kernels.sectionCount(),
      isStored: wasm.kernels.sawStoredBlock() === 1,
    }
    if (block.matchCount < 0) {
      throw options.damaged(start, 'the BGZF block does not inflate to the length it states')
    }
    if (options.checkCrc && crcOf(wasm, block.content) !== crc) {
      throw options.damaged(start, 'the BGZF block fails its CRC check')
    }
    at += size
    if (!options.keepMatches) return block
    matchesAt += block.matchCount * Match.Bytes
    sectionsAt += block.sectionCount * Section.Bytes
    return block
  }

  return { content, blocks: frames.map(inflate) }
}

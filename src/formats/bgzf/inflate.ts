import { Match } from '../../kernels/binding/abi.js'
import type { Region, Wasm } from '../../kernels/binding/wasm.js'
import { type Block, listBlocks, MAX_BLOCK_BYTES, TRAILER_BYTES } from './block.js'
import { crcOf } from './crc.js'

/** A match covers three bytes or more. */
const MAX_MATCH_LIST_BYTES = Math.ceil(MAX_BLOCK_BYTES / 3 + 1) * Match.Bytes

export interface InflatedBlock {
  compressed: Region
  content: Region
  matchesAt: number
  matchCount: number
  /** Some of it was never compressed, so its matches are no guide. */
  isStored: boolean
}

export interface Inflated {
  content: Region
  blocks: InflatedBlock[]
}

export interface InflateOptions {
  keepMatches: boolean
  checkCrc: boolean
  /** Makes the error for the block at an offset in the region. */
  damaged: (offset: number, cause: string) => Error
}

/** Inflates a region that holds whole blocks. */
export function inflateBlocks(wasm: Wasm, compressed: Region, options: InflateOptions): Inflated {
  const frames = listBlocks(wasm.slice(compressed))
  const length = frames.reduce((sum, { size }) => sum + size, 0)
  const content = { at: wasm.allocate(length), length }
  let matchesAt = wasm.allocate(MAX_MATCH_LIST_BYTES * (options.keepMatches ? frames.length : 1))
  let at = content.at

  const inflate = ({ start, dataStart, end, size, crc }: Block): InflatedBlock => {
    const dataLength = end - TRAILER_BYTES - dataStart
    const block = {
      compressed: { at: compressed.at + start, length: end - start },
      content: { at, length: size },
      matchesAt,
      matchCount: wasm.kernels.inflate(compressed.at + dataStart, dataLength, at, size, matchesAt),
      isStored: wasm.kernels.sawStoredBlock() === 1,
    }
    if (block.matchCount < 0) {
      throw options.damaged(start, 'the BGZF block does not inflate to the length it states')
    }
    if (options.checkCrc && crcOf(wasm, block.content) !== crc) {
      throw options.damaged(start, 'the BGZF block fails its CRC check')
    }
    at += size
    if (options.keepMatches) matchesAt += block.matchCount * Match.Bytes
    return block
  }

  return { content, blocks: frames.map(inflate) }
}

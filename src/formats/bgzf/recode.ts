// Compresses an edited copy of some BGZF content by reusing the matches of the original. Searching
// for matches is most of the cost of deflate, and this skips it.
import { Piece } from '../../kernels/binding/abi.js'
import { endOfRange, type MemoryRange, type Wasm } from '../../kernels/binding/wasm.js'
import { MAX_BLOCK_BYTES } from './block.js'
import type { BlockWriter } from './block-writer.js'
import { type BlockEnd, cutIntoBlocks } from './cut-into-blocks.js'
import type { InflatedBlock } from './inflate-blocks.js'

/**
 * A block that keeps less than this fraction of its bytes has lost so many match sources that
 * reusing its matches makes the output 5% larger.
 */
const MIN_KEPT_SHARE = 0.78

/**
 * A block that grows by more than this factor has so many new tags that reusing its matches makes
 * the output 3% larger.
 */
const MAX_GROWTH = 1.02

/** Blocks below this size compress better when merged with their neighbours. */
const MIN_BLOCK_BYTES = 16 * 1024

/**
 * The start of an original block has few matches, because no data preceded it. When it is written
 * after bytes left over from the previous block, this many of its first bytes are searched for
 * matches again.
 */
const COLD_BYTES = 3072

interface EditedCopy {
  /** The original, inflated with its matches kept. */
  blocks: readonly InflatedBlock[]
  edited: MemoryRange
  /**
   * A Piece for each range that was copied from the original, in order. The FLAG fields in a copied
   * range may have been changed.
   */
  pieces: MemoryRange
  endOfBlock: BlockEnd
}

export function recode(wasm: Wasm, edit: EditedCopy, writer: BlockWriter): void {
  new Recoder(wasm, edit, writer).run()
}

function isWorthCarrying({ isStored, content }: InflatedBlock, newLength: number): boolean {
  const share = newLength / content.length
  return !isStored && newLength >= MIN_BLOCK_BYTES && share >= MIN_KEPT_SHARE && share <= MAX_GROWTH
}

class Recoder {
  /** The edited content is written up to here. */
  private written: number
  /** Whether the previous block grew too large, so that its last bytes go into the next block. */
  private hasOverflow = false
  private piece: number

  constructor(
    private readonly wasm: Wasm,
    private readonly edit: EditedCopy,
    private readonly writer: BlockWriter,
  ) {
    this.written = edit.edited.at
    this.piece = edit.pieces.at
  }

  run(): void {
    let { at } = this.edit.edited
    for (const block of this.edit.blocks) {
      const firstPiece = this.piece
      const content = { at, length: this.advanceTo(endOfRange(block.content)) - at }
      at = endOfRange(content)
      if (isWorthCarrying(block, content.length)) this.carry(block, content, firstPiece)
    }
    this.deflateUpTo(endOfRange(this.edit.edited))
  }

  /**
   * Skips the pieces that end before `address`, an address in the original content. Returns the
   * corresponding address in the edited content.
   */
  private advanceTo(address: number): number {
    const { wasm, edit } = this
    for (; this.piece < endOfRange(edit.pieces); this.piece += Piece.Bytes) {
      const offset = address - wasm.word(this.piece + Piece.From)
      if (offset >= wasm.word(this.piece + Piece.Length)) continue
      return wasm.word(this.piece + Piece.To) + Math.max(offset, 0)
    }
    return endOfRange(edit.edited)
  }

  /** Writes a block's edited content with its old matches, after any overflow of the previous block. */
  private carry(block: InflatedBlock, content: MemoryRange, firstPiece: number): void {
    const { wasm, writer, edit } = this
    if (!this.hasOverflow || content.at - this.written >= MIN_BLOCK_BYTES) {
      this.deflateUpTo(content.at)
    }
    const at = this.written
    const isInPlace = at === content.at && content.length === block.content.length
    if (isInPlace && writer.splice(block, content)) {
      this.written = endOfRange(content)
      return
    }
    const limit = at + MAX_BLOCK_BYTES
    this.hasOverflow = endOfRange(content) > limit
    const length = (this.hasOverflow ? edit.endOfBlock(at, limit) : endOfRange(content)) - at
    const tokens = wasm.kernels.reuseMatches(
      at,
      length,
      at < content.at ? Math.min(content.at - at + COLD_BYTES, length) : 0,
      block.content.at,
      block.content.length,
      block.matchesAt,
      block.matchCount,
      firstPiece,
      endOfRange(edit.pieces),
    )
    if (writer.writeTokens({ at, length }, tokens)) this.written += length
  }

  private deflateUpTo(end: number): void {
    const rest = { at: this.written, length: end - this.written }
    for (const block of cutIntoBlocks(this.wasm, rest, this.edit.endOfBlock)) {
      this.writer.deflate(block)
    }
    this.written = end
  }
}

// Compresses an edited copy of some BGZF content by reusing the matches of the original. Searching
// for matches is most of the cost of deflate, and this skips it.
import type { Region, Wasm } from '../../kernels/binding/wasm.js'
import type { InflatedBlock } from './inflate.js'
import type { BlockWriter } from './writer.js'

/** A block that keeps less than this share has lost too many of its matches' sources. */
const MIN_KEPT_SHARE = 0.75

/** Blocks below this size compress better when merged with their neighbours. */
const MIN_BLOCK_BYTES = 16 * 1024

/**
 * Where the whole keeps less than this share, carried matches may cost too much size, depending on the
 * data. The first block is then compressed both ways, and decides for the rest.
 */
const TRUSTED_SHARE = 0.86
const MAX_GROWTH = 1.035

export interface Edit {
  /** The original, inflated with its matches kept. */
  blocks: readonly InflatedBlock[]
  /** The ranges of its content that remain, in order. */
  kept: readonly Region[]
  /** Those ranges joined. Their bytes may have been altered. */
  edited: Region
}

export function recode(wasm: Wasm, { blocks, kept, edited }: Edit, writer: BlockWriter): void {
  const rangesAt = wasm.allocate(8 * kept.length)
  let firstKept = 0
  let at = edited.at
  // Content from here to `at` awaits ordinary deflate.
  let written = at
  let needsTrial =
    edited.length < TRUSTED_SHARE * blocks.reduce((sum, { content }) => sum + content.length, 0)

  for (const block of blocks) {
    while (firstKept < kept.length && endOf(kept[firstKept]) <= block.content.at) firstKept++
    const { count, length } = listRanges(wasm, block.content, kept, firstKept, rangesAt)
    const content = { at, length }
    at += length
    if (
      block.isStored ||
      length < Math.max(MIN_BLOCK_BYTES, MIN_KEPT_SHARE * block.content.length)
    ) {
      continue
    }
    writer.deflate({ at: written, length: content.at - written })
    written = at
    if (wasm.slice(content).equals(wasm.slice(block.content))) {
      writer.copy(block.compressed)
      continue
    }
    const { matchesAt, matchCount } = block
    const freshSize = needsTrial ? writer.sizeOf(wasm.kernels.findMatches(content.at, length)) : 0
    const tokens = wasm.kernels.carryMatches(
      content.at,
      length,
      matchesAt,
      matchCount,
      rangesAt,
      count,
    )
    if (needsTrial && writer.sizeOf(tokens) > MAX_GROWTH * freshSize) {
      return writer.deflate({ at: content.at, length: endOf(edited) - content.at })
    }
    needsTrial = false
    if (!writer.writeTokens(content, tokens)) written = content.at
  }
  writer.deflate({ at: written, length: at - written })
}

/** Writes the kept ranges of one block for the kernel, as offsets in the block. */
function listRanges(
  wasm: Wasm,
  content: Region,
  kept: readonly Region[],
  first: number,
  rangesAt: number,
): { count: number; length: number } {
  let count = 0
  let length = 0
  for (let i = first; i < kept.length && kept[i].at < endOf(content); i++, count++) {
    const start = Math.max(kept[i].at - content.at, 0)
    const end = Math.min(endOf(kept[i]) - content.at, content.length)
    wasm.page.view.setUint32(rangesAt + 8 * count, start, true)
    wasm.page.view.setUint32(rangesAt + 8 * count + 4, end, true)
    length += end - start
  }
  return { count, length }
}

function endOf({ at, length }: Region): number {
  return at + length
}

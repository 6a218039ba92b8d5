// The framing of a BGZF block: a gzip member that states its own length (SAM specification, 4.1).
//
// To read, split-blocks.ts cuts a file into blocks, inflate-blocks.ts inflates them, and locator.ts records where the
// records lie, for the second pass. To write, cut-into-blocks.ts chooses where blocks end, and block-writer.ts
// compresses and frames them. recode.ts does so faster for an edited copy of BGZF input.

export const MAX_BLOCK_BYTES = 65536
export const TRAILER_BYTES = 8

/** The most content that is sure to fit in a block, even if it does not compress. */
export const BLOCK_CONTENT_BYTES = 0xff00

/** The header that we write, up to the length field. */
export const BLOCK_START = Buffer.from('1f8b08040000000000ff060042430200', 'hex')
export const HEADER_BYTES = BLOCK_START.length + 2

/** The empty block that ends a file. */
export const END_MARKER = Buffer.concat([
  BLOCK_START,
  Buffer.from('1b0003000000000000000000', 'hex'),
])

const MAGIC = 0x04088b1f
const LENGTH_SUBFIELD = 0x00024342 // "BC", two bytes long
const EXTRA_AT = 12

export interface Block {
  /** Offsets of the block, of its deflate data and of its end. */
  start: number
  dataStart: number
  end: number
  /** The CRC-32 and the length of the inflated content. */
  crc: number
  size: number
}

export function parseBlock(bytes: Buffer, start: number): Block | 'incomplete' | 'invalid' {
  if (start + HEADER_BYTES > bytes.length) return 'incomplete'
  if (bytes.readUInt32LE(start) !== MAGIC) return 'invalid'
  const dataStart = start + EXTRA_AT + bytes.readUInt16LE(start + EXTRA_AT - 2)
  if (dataStart > bytes.length) return 'incomplete'
  for (let at = start + EXTRA_AT; at + 6 <= dataStart; at += 4 + bytes.readUInt16LE(at + 2)) {
    if (bytes.readUInt32LE(at) !== LENGTH_SUBFIELD) continue
    const end = start + bytes.readUInt16LE(at + 4) + 1
    if (end < dataStart + TRAILER_BYTES) return 'invalid'
    if (end > bytes.length) return 'incomplete'
    const size = bytes.readUInt32LE(end - 4)
    const crc = bytes.readUInt32LE(end - TRAILER_BYTES)
    return size > MAX_BLOCK_BYTES ? 'invalid' : { start, dataStart, end, crc, size }
  }
  return 'invalid'
}

/** The whole blocks at the start of `bytes`. */
export function listBlocks(bytes: Buffer): Block[] {
  const blocks: Block[] = []
  let block = parseBlock(bytes, 0)
  for (; typeof block === 'object'; block = parseBlock(bytes, block.end)) blocks.push(block)
  return blocks
}

/** `start` is the file's first MAX_BLOCK_BYTES, or all of a shorter file. */
export function isBgzf(start: Buffer): boolean {
  return start.length >= HEADER_BYTES && parseBlock(start, 0) !== 'invalid'
}

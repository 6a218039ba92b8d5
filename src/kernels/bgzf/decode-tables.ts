// Lookup tables from the next bits of a deflate stream to what they mean. An entry holds the bits
// to consume (0-7), the code's own length (8-11), its kind (12-15) and a value (16-31).
import {
  DISTANCE_SYMBOLS,
  distanceBase,
  distanceExtraBits,
  END_OF_BLOCK,
  HEADER_SYMBOLS,
  lengthBase,
  lengthExtraBits,
  LITERAL_SYMBOLS,
  MAX_CODE_LENGTH,
  repeatExtraBits,
} from './alphabet'
import { assignCodes, setWord, word } from './huffman'

export const LITERAL: u32 = 0x1000
export const END: u32 = 0x2000
export const INVALID: u32 = 0x4000
export const SUBTABLE: u32 = 0x8000

export const LITERAL_ROOT: u32 = 10
export const DISTANCE_ROOT: u32 = 8
export const HEADER_ROOT: u32 = 7

// A code longer than the root goes on in a subtable. Codes are handed out in order, so each
// subtable but the last serves two symbols or more.
export const LITERALS = memory.data(4 * (1024 + 145 * 32), 16)
export const DISTANCES = memory.data(4 * (256 + 17 * 128), 16)
export const HEADER = memory.data(4 * 128, 16)

const CODES = memory.data(4 * 288, 4)
const LITERAL_MEANINGS = memory.data(4 * 288, 4)
const DISTANCE_MEANINGS = memory.data(4 * 32, 4)
const HEADER_MEANINGS = memory.data(4 * 19, 4)

for (let symbol: u32 = 0; symbol < 288; symbol++) {
  let meaning = (lengthBase(symbol) << 16) | lengthExtraBits(symbol)
  if (symbol <= END_OF_BLOCK) meaning = symbol == END_OF_BLOCK ? END : (symbol << 16) | LITERAL
  setWord(LITERAL_MEANINGS, symbol, symbol < LITERAL_SYMBOLS ? meaning : INVALID)
}
for (let symbol: u32 = 0; symbol < 32; symbol++) {
  const meaning = (distanceBase(symbol) << 16) | distanceExtraBits(symbol)
  setWord(DISTANCE_MEANINGS, symbol, symbol < DISTANCE_SYMBOLS ? meaning : INVALID)
}
for (let symbol: u32 = 0; symbol < HEADER_SYMBOLS; symbol++) {
  setWord(HEADER_MEANINGS, symbol, (symbol << 16) | repeatExtraBits(symbol))
}

export function buildHeaderTable(lengths: usize): bool {
  return build(HEADER, HEADER_ROOT, lengths, HEADER_SYMBOLS, HEADER_MEANINGS)
}

/** `lengths` holds the code lengths of the literal alphabet, then those of the distances. */
export function buildTables(lengths: usize, literals: u32, distances: u32): bool {
  return (
    build(LITERALS, LITERAL_ROOT, lengths, literals, LITERAL_MEANINGS) &&
    build(DISTANCES, DISTANCE_ROOT, lengths + literals, distances, DISTANCE_MEANINGS)
  )
}

export function lookUp(table: usize, root: u32, bits: u64): u32 {
  return word(table, (<u32>bits) & ((1 << root) - 1))
}

export function lookUpRest(table: usize, root: u32, entry: u32, bits: u64): u32 {
  return lookUp(table + 4 * (entry >> 16), MAX_CODE_LENGTH - root, bits >> root)
}

/** The number that the extra bits after an entry's code spell. */
export function extraValue(entry: u32, bits: u64): u32 {
  return ((<u32>bits) & ((1 << entry) - 1)) >> ((entry >> 8) & 15)
}

function build(table: usize, root: u32, lengths: usize, symbols: u32, meanings: usize): bool {
  if (!assignCodes(lengths, symbols, CODES)) return false
  const rootSize: u32 = 1 << root
  const subtableSize: u32 = 1 << (MAX_CODE_LENGTH - root)
  let used = rootSize
  invalidate(table, rootSize)
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length: u32 = load<u8>(lengths + symbol)
    if (!length) continue
    const code = word(CODES, symbol)
    const entry = word(meanings, symbol) + (length << 8) + length
    if (length <= root) {
      spread(table, rootSize, code, length, entry)
      continue
    }
    const prefix = code & (rootSize - 1)
    if (!(word(table, prefix) & SUBTABLE)) {
      setWord(table, prefix, (used << 16) | SUBTABLE)
      invalidate(table + 4 * used, subtableSize)
      used += subtableSize
    }
    spread(
      table + 4 * (word(table, prefix) >> 16),
      subtableSize,
      code >> root,
      length - root,
      entry,
    )
  }
  return true
}

function invalidate(table: usize, size: u32): void {
  for (let i: u32 = 0; i < size; i += 4) v128.store(table + 4 * i, i32x4.splat(INVALID))
}

/** Sets every entry whose index ends in the code. */
function spread(table: usize, size: u32, code: u32, length: u32, entry: u32): void {
  for (let i = code; i < size; i += 1 << length) setWord(table, i, entry)
}

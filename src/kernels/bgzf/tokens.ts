// A block's content as a list of words, laid out so that counting and writing need no branch:
// literal or length symbol (bits 0-8), extra length bits (9-13), distance symbol (14-18), extra
// distance bits (19-31). A literal has a distance symbol that takes no bits.
import {
  DISTANCE_SYMBOLS,
  FIRST_LENGTH_SYMBOL,
  lengthBase,
  LITERAL_SYMBOLS,
  MAX_MATCH,
} from './alphabet'
import { setWord, word } from './huffman'

export const NO_DISTANCE = DISTANCE_SYMBOLS
export const TOKENS = memory.data(4 * (65536 + 16), 16)

const LENGTH_PARTS = memory.data(4 * 259, 4)
for (let symbol = FIRST_LENGTH_SYMBOL; symbol < LITERAL_SYMBOLS; symbol++) {
  for (let length = lengthBase(symbol); length <= MAX_MATCH; length++) {
    setWord(LENGTH_PARTS, length, symbol | ((length - lengthBase(symbol)) << 9))
  }
}

export function literalSymbol(token: u32): u32 {
  return token & 511
}

export function lengthExtra(token: u32): u32 {
  return (token >> 9) & 31
}

export function distanceSymbol(token: u32): u32 {
  return (token >> 14) & 31
}

export function distanceExtra(token: u32): u32 {
  return token >> 19
}

export function addLiterals(token: usize, bytes: usize, count: u32): usize {
  const noDistance = i32x4.splat(NO_DISTANCE << 14)
  let done: u32 = 0
  do {
    const halves = v128.load8x8_u(bytes + done)
    v128.store(token + 4 * done, v128.or(i32x4.extend_low_i16x8_u(halves), noDistance))
    v128.store(token + 4 * done, v128.or(i32x4.extend_high_i16x8_u(halves), noDistance), 16)
  } while ((done += 8) < count)
  return token + 4 * count
}

export function addMatch(token: usize, length: u32, distance: u32): usize {
  const offset = distance - 1
  const extraBits = 30 - clz(offset | 2)
  const symbol = 2 * extraBits + (offset >> extraBits)
  const extra = offset & ((1 << extraBits) - 1)
  store<u32>(token, word(LENGTH_PARTS, length) | (symbol << 14) | (extra << 19))
  return token + 4
}

/** How many bytes are equal at two addresses, counted to a little past MAX_MATCH. */
export function commonLength(a: usize, b: usize): u32 {
  let length: u32 = 0
  let differing: u32
  do {
    const low = i8x16.bitmask(i8x16.ne(v128.load(a + length), v128.load(b + length)))
    const high = i8x16.bitmask(i8x16.ne(v128.load(a + length, 16), v128.load(b + length, 16)))
    differing = low | (high << 16)
    length += ctz(differing)
  } while (!differing && length < MAX_MATCH)
  return length
}

/** How many bytes are equal just before two addresses, up to `limit`. */
export function commonLengthBefore(a: usize, b: usize, limit: u32): u32 {
  let length: u32 = 0
  while (length < limit && load<u8>(--a) == load<u8>(--b)) length++
  return length
}

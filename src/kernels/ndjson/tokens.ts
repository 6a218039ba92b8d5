// Reads the tokens of JSON that has no spaces. Each function is given the start of a token, and
// returns its end, or 0 if the token is not there. A function that is given a start of 0 returns 0,
// so a chain of calls needs only one check.
import { byteAt, DOT, isDigit, MINUS, SPACE, ZERO } from '../common/bytes'
import { integer, readInteger } from '../sam/text'
import { isAt, lengthOf } from './literals'

export const QUOTE: u32 = 0x22
export const BACKSLASH: u32 = 0x5c
export const OPEN_ARRAY: u32 = 0x5b
export const CLOSE_ARRAY: u32 = 0x5d
export const OPEN_OBJECT: u32 = 0x7b
export const CLOSE_OBJECT: u32 = 0x7d

const LETTER_E: u32 = 0x65
const SAFE_DIGITS: usize = 100

/** In the last string: how many characters are \" or \\, and whether it has any other escape. */
export let simpleEscapes: u32 = 0
export let hasOtherEscape = false

export let isChecked = false

/**
 * Pass true for text that this program has put in canonical form. That text has already been validated,
 * so the scanners accept more in it, such as any string escape.
 */
export function setChecked(value: bool): void {
  isChecked = value
}

export function skipLiteral(at: usize, literal: usize): usize {
  return at && isAt(at, literal) ? at + lengthOf(literal) : 0
}

export function skipByte(at: usize, byte: u32): usize {
  return at && byteAt(at) == byte ? at + 1 : 0
}

/** The first quote, backslash, control character or byte that is not ASCII. */
export function nextSpecial(at: usize): usize {
  let found = 0
  for (at -= 16; !found;) {
    const bytes = v128.load((at += 16))
    const marks = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)),
      i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)),
    )
    found = i8x16.bitmask(v128.or(marks, i8x16.lt_s(bytes, i8x16.splat(<i8>SPACE))))
  }
  return at + ctz(found)
}

/** Accepts only ASCII, with no escapes but \" and \\, so that equal strings have equal bytes. */
export function skipString(at: usize): usize {
  if (!at || byteAt(at) != QUOTE) return 0
  simpleEscapes = 0
  hasOtherEscape = false
  for (at = nextSpecial(at + 1); byteAt(at) == BACKSLASH; at = nextSpecial(at + 2)) {
    if (byteAt(at + 1) == QUOTE || byteAt(at + 1) == BACKSLASH) simpleEscapes++
    else if (isChecked) hasOtherEscape = true
    else return 0
  }
  return skipByte(at, QUOTE)
}

/** Whether an integer has no plus sign, no leading zero and no minus before a zero. */
export function isUsualInteger(at: usize): bool {
  if (byteAt(at) == ZERO) return !isDigit(byteAt(at + 1))
  return byteAt(byteAt(at) == MINUS ? at + 1 : at) - ZERO - 1 < 9
}

function skipDigits(at: usize): usize {
  const start = at
  while (isDigit(byteAt(at))) at++
  return at > start ? at : 0
}

/** Leaves the value in `integer`. */
export function skipInteger(at: usize, lowest: i64, highest: i64): usize {
  if (!at || !isUsualInteger(at)) return 0
  const end = readInteger(at)
  return integer < lowest || integer > highest ? 0 : end
}

/** A number that might not be finite, or might be -0, is left to the JSON parser. */
export function skipNumber(at: usize): usize {
  const isNegative = at != 0 && byteAt(at) == MINUS
  if (isNegative) at++
  if (!at || !isDigit(byteAt(at))) return 0
  const start = at
  at = byteAt(at) == ZERO ? at + 1 : skipDigits(at)
  if (byteAt(at) == DOT) at = skipDigits(at + 1)
  if (!at || at - start > SAFE_DIGITS || (isNegative && isZero(start, at))) return 0
  if ((byteAt(at) | 0x20) != LETTER_E) return at
  at = readInteger(at + 1)
  return isChecked || abs(integer) <= <i64>SAFE_DIGITS ? at : 0
}

function isZero(at: usize, end: usize): bool {
  while (at < end && (byteAt(at) == ZERO || byteAt(at) == DOT)) at++
  return at == end
}

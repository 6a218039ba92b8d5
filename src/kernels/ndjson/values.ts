// Checks and skips a JSON value whose content is not needed. As in tokens.ts, a function returns its end, or 0.
import { byteAt, COLON, COMMA, SLASH, SPACE } from '../common/bytes'
import { isHexDigit } from '../sam/text'
import { FALSE, NULL, TRUE } from './literals'
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  isChecked,
  nextSpecial,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipByte,
  skipLiteral,
  skipNumber,
} from './tokens'

/** Deeper values are left to the JSON parser, which knows the real limit. */
const MAX_DEPTH: u32 = 64

const LETTER_U: u32 = 0x75
/**
 * A bit mask of the escape letters b, f, n, r and t. A letter's bit number is its ASCII code minus
 * that of the backslash.
 */
const CONTROL_ESCAPES: u32 = (1 << 6) | (1 << 10) | (1 << 18) | (1 << 22) | (1 << 24)

/** Any value, with any spaces around it. */
export function skipValue(at: usize, depth: u32 = 0): usize {
  if (!(at = skipSpaces(at)) || (depth > MAX_DEPTH && !isChecked)) return 0
  const first = byteAt(at)
  if (first == QUOTE) at = skipAnyString(at)
  else if (first == OPEN_ARRAY) at = skipMembers(at, CLOSE_ARRAY, depth + 1)
  else if (first == OPEN_OBJECT) at = skipMembers(at, CLOSE_OBJECT, depth + 1)
  else at = skipNumberOrNull(at) | skipLiteral(at, TRUE) | skipLiteral(at, FALSE)
  return skipSpaces(at)
}

export function skipNumberOrNull(at: usize): usize {
  const end = skipNumber(at)
  return end ? end : skipLiteral(at, NULL)
}

/** An array without spaces, whose items are all of the kind that `skipItem` reads. */
export function skipArrayOf(skipItem: (at: usize) => usize, at: usize): usize {
  if (byteAt(at) != OPEN_ARRAY) return 0
  if (byteAt(at + 1) == CLOSE_ARRAY) return at + 2
  do at = skipItem(at + 1)
  while (at && byteAt(at) == COMMA)
  return skipByte(at, CLOSE_ARRAY)
}

function skipMembers(at: usize, close: u32, depth: u32): usize {
  const endIfEmpty = skipByte(skipSpaces(at + 1), close)
  if (endIfEmpty) return endIfEmpty
  do {
    at++
    if (close == CLOSE_OBJECT) at = skipByte(skipSpaces(skipAnyString(skipSpaces(at))), COLON)
    at = skipValue(at, depth)
  } while (at && byteAt(at) == COMMA)
  return skipByte(at, close)
}

function skipSpaces(at: usize): usize {
  while (at && byteAt(at) == SPACE) at++
  return at
}

/** Unlike skipString, accepts every escape, and bytes beyond ASCII. */
function skipAnyString(at: usize): usize {
  at = skipByte(at, QUOTE)
  while (at) {
    const special = byteAt((at = nextSpecial(at)))
    if (special == QUOTE) return at + 1
    at = special == BACKSLASH ? skipEscape(at + 1) : special < SPACE ? 0 : at + 1
  }
  return 0
}

/** `at` is the byte after the backslash. */
function skipEscape(at: usize): usize {
  const letter = byteAt(at++)
  if (letter == LETTER_U) {
    for (const end = at + 4; at < end; at++) if (!isHexDigit(byteAt(at))) return 0
    return at
  }
  const isControl = letter - BACKSLASH < 32 && ((CONTROL_ESCAPES >> (letter - BACKSLASH)) & 1) != 0
  return isControl || letter == QUOTE || letter == BACKSLASH || letter == SLASH ? at : 0
}

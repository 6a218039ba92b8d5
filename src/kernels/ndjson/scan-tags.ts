// The tags of an alignment in canonical form. Every function returns the end of what it read, or 0.
import { byteAt, COLON, COMMA } from '../common/bytes'
import { CG, isTagName, RG } from '../common/tags'
import { readDigits } from '../sam/text'
import {
  CLOSE_OBJECT,
  isChecked,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipByte,
  skipString,
} from './tokens'
import { skipArrayOf, skipNumberOrNull, skipValue } from './values'

const HASH_SIGN: u32 = 0x23

/** The address of the opening bracket of the CG tag's array, or 0 if there is none. */
export let longCigar: usize = 0
export let readGroup: usize = 0
export let readGroupLength: usize = 0

/** If a key is repeated, its last value counts, as in JSON.parse. */
export function scanTags(at: usize): usize {
  longCigar = readGroup = readGroupLength = 0
  if (!at || byteAt(at) != OPEN_OBJECT) return 0
  if (byteAt(at + 1) == CLOSE_OBJECT) return at + 2
  do {
    const key = at + 1
    const value = skipByte(isChecked ? skipString(key) : skipTagName(key), COLON)
    if (!(at = skipTagValue(value))) return 0
    const name: u32 = byteAt(key + 3) == QUOTE ? load<u16>(key + 1) : 0
    if (name == RG) {
      readGroup = value + 1
      readGroupLength = byteAt(value) == QUOTE ? at - 1 - readGroup : 0
    } else if (name == CG) {
      longCigar = byteAt(value) == OPEN_ARRAY && at > value + 2 ? value : 0
    }
  } while (byteAt(at) == COMMA)
  return skipByte(at, CLOSE_OBJECT)
}

function skipTagName(at: usize): usize {
  if (byteAt(at) != QUOTE || !isTagName(at + 1)) return 0
  return skipByte(byteAt(at + 3) == HASH_SIGN ? readDigits(at + 4) : at + 3, QUOTE)
}

/**
 * Skips a string, a number, null, or an array of numbers and nulls. If `isChecked` is set, skips
 * any JSON value.
 */
function skipTagValue(at: usize): usize {
  if (!at || byteAt(at) == QUOTE) return skipString(at)
  if (isChecked) return skipValue(at)
  return byteAt(at) == OPEN_ARRAY ? skipArrayOf(skipNumberOrNull, at) : skipNumberOrNull(at)
}

export function skipVerbatim(at: usize): usize {
  if (isChecked) return skipValue(at)
  if (byteAt(at) != OPEN_OBJECT) return 0
  do at = skipString(skipByte(skipString(at + 1), COLON))
  while (at && byteAt(at) == COMMA)
  return skipByte(at, CLOSE_OBJECT)
}

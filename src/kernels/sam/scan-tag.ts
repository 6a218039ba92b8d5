import { TagType } from '../binding/abi'
import { byteAt, COLON, COMMA, nextControl, SPACE, TILDE } from '../common/bytes'
import { isSigned, isTagName, seeTag, widthOf } from '../common/tags'
import { integer, isHexDigit, readInteger, skipFloat } from './text'

/** Checks one NAME:TYPE:VALUE field. Returns its end, or 0. */
export function scanTag(start: usize): usize {
  if (!isTagName(start) || byteAt(start + 2) != COLON || byteAt(start + 4) != COLON) return 0
  seeTag(start, byteAt(start + 3))
  const end = skipValue(byteAt(start + 3), start + 5)
  return end && byteAt(end) < SPACE ? end : 0
}

function skipValue(type: u32, at: usize): usize {
  if (type == TagType.Int32) return skipInteger(at, i32.MIN_VALUE, u32.MAX_VALUE)
  if (type == TagType.Text) return nextControl(at)
  if (type == TagType.Character) return byteAt(at) - SPACE <= TILDE - SPACE ? at + 1 : 0
  if (type == TagType.Float) return skipFloat(at)
  if (type == TagType.Hex) return skipHex(at)
  return type == TagType.Array ? skipArray(at) : 0
}

function skipInteger(at: usize, lowest: i64, highest: i64): usize {
  const end = readInteger(at)
  return integer < lowest || integer > highest ? 0 : end
}

function skipHex(at: usize): usize {
  while (isHexDigit(byteAt(at)) && isHexDigit(byteAt(at + 1))) at += 2
  return at
}

function skipArray(at: usize): usize {
  const type = byteAt(at++)
  if (!widthOf(type)) return 0
  const values = (<i64>1) << (<i64>widthOf(type) * 8)
  const lowest: i64 = isSigned(type) ? -values / 2 : 0
  while (at && byteAt(at) == COMMA) {
    at =
      type == TagType.Float ? skipFloat(at + 1) : skipInteger(at + 1, lowest, lowest + values - 1)
  }
  return at
}

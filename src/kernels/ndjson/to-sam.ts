// The reverse of from-sam.ts, for a plain line whose tags are still as its tagTypes say.
// formats/sam/fields.ts takes the others. Every function returns the end of its output, or 0.
import { append, byteAt, COLON, COMMA, putByte, SPACE, TAB } from '../common/bytes'
import { Type } from '../common/tags'
import { MANDATORY_FIELDS, startTag } from '../sam/edit'
import { readInteger } from '../sam/text'
import * as literals from './literals'
import {
  BACKSLASH,
  CLOSE_OBJECT,
  isUsualInteger,
  MAX_TAGS,
  nextSpecial,
  QUOTE,
  skipLiteral,
  TAG_STARTS,
} from './tokens'

/** Where reading has got to. */
let at: usize = 0

/** Takes a line that was scanned, from the value of its qname on. The output is shorter, and not checked. */
export function jsonToSam(qname: usize, out: usize): usize {
  at = qname
  for (let field = 0; field < MANDATORY_FIELDS; field++) {
    if (!(out = copyValue(field ? putByte(out, TAB) : out))) return 0
    at = nextSpecial(at + 2) + 2 // past the next key
  }
  let count: u32 = 0
  for (at += <usize>(byteAt(at + 1) == CLOSE_OBJECT); byteAt(at) != CLOSE_OBJECT; count++) {
    if (count == MAX_TAGS || byteAt(at + 4) != QUOTE || byteAt(at + 5) != COLON) return 0
    store<usize>(TAG_STARTS + 4 * count, out + 1)
    out = startTag(out, load<u16>(at + 2), byteAt(at + 6) == QUOTE ? Type.Text : Type.Int32)
    at += 6
    if (!(out = copyValue(out))) return 0
  }
  const end = applyTypes(skipLiteral(at + 1, literals.TAG_TYPES), count, out)
  return end && !literals.isAt(end, literals.VERBATIM) ? out : 0
}

function copyValue(out: usize): usize {
  if (byteAt(at) == QUOTE) return copyText(out)
  const start = at
  if (!isUsualInteger(start)) return 0
  at = readInteger(start)
  return byteAt(at) == COMMA || byteAt(at) == CLOSE_OBJECT ? append(out, start, at - start) : 0
}

function copyText(out: usize): usize {
  let end = nextSpecial(++at)
  for (; byteAt(end) == BACKSLASH; end = nextSpecial(end + 2)) {
    if (byteAt(end + 1) != QUOTE && byteAt(end + 1) != BACKSLASH) return 0
    out = append(out, at, end - at)
    at = end + 1
  }
  out = append(out, at, end - at)
  at = end + 1
  return out
}

/** Holds the string of tagTypes against the tags that were written. Returns the end of that string. */
function applyTypes(entry: usize, count: u32, end: usize): usize {
  if (!entry) return 0
  if (!count) return byteAt(entry + 1) == QUOTE ? entry + 2 : 0
  for (let i: u32 = 0; i < count; i++, entry += 5) {
    const tag = load<usize>(TAG_STARTS + 4 * i)
    const isLast = i + 1 == count
    const length = (isLast ? end : load<usize>(TAG_STARTS + 4 * i, 4) - 1) - tag - 5
    const type = byteAt(entry + 4)
    const suitsText = type == Type.Hex || (type == Type.Character && length == 1)
    if (suitsText && byteAt(tag + 3) == Type.Text) store<u8>(tag + 3, type)
    if (load<u32>(entry + 1) != load<u32>(tag) || byteAt(entry + 5) != (isLast ? QUOTE : SPACE)) {
      return 0
    }
  }
  return entry + 1
}

// The alignment line of an ordinary SAM record: all ASCII, with integers spelled in the usual way,
// and tags that are integers or text, none twice. formats/sam/fields.ts takes the others. Every
// function returns the end of its output, or 0 if the record is not ordinary. Given 0 it returns 0.
import { append, appendInteger, byteAt, COLON, COMMA, putByte, SPACE } from '../common/bytes'
import { Type } from '../common/tags'
import { readInteger } from '../sam/text'
import * as literals from './literals'
import { putLiteral } from './literals'
import {
  BACKSLASH,
  CLOSE_OBJECT,
  isUsualInteger,
  MAX_TAGS,
  nextSpecial,
  QUOTE,
  TAG_STARTS,
} from './tokens'

/** Where reading has got to: just after a tab. */
let at: usize = 0

/** Takes a checked line, with a control character after it. Writes at most twice its length, and 512. */
export function samToJson(line: usize, length: usize, index: u32, out: usize): usize {
  at = line
  out = putLiteral(putLiteral(out, literals.TYPE), literals.ALIGNMENT)
  out = appendInteger(putLiteral(out, literals.INDEX), index)
  out = textField(out, literals.QNAME)
  out = integerField(out, literals.FLAG)
  out = textField(out, literals.RNAME)
  out = integerField(integerField(out, literals.POS), literals.MAPQ)
  out = textField(textField(out, literals.CIGAR), literals.RNEXT)
  out = integerField(integerField(out, literals.PNEXT), literals.TLEN)
  out = textField(textField(out, literals.SEQ), literals.QUAL)
  return out ? copyTags(putLiteral(out, literals.TAGS), line + length) : 0
}

function textField(out: usize, key: usize): usize {
  return out ? copyText(putLiteral(out, key)) : 0
}

function integerField(out: usize, key: usize): usize {
  return out ? copyInteger(putLiteral(out, key)) : 0
}

function copyText(out: usize): usize {
  out = putByte(out, QUOTE)
  let end = nextSpecial(at)
  for (; byteAt(end) == QUOTE || byteAt(end) == BACKSLASH; end = nextSpecial(end + 1)) {
    out = putByte(append(out, at, end - at), BACKSLASH)
    at = end
  }
  out = putByte(append(out, at, end - at), QUOTE)
  at = end + 1
  return byteAt(end) < SPACE ? out : 0
}

function copyInteger(out: usize): usize {
  const start = at
  at = readInteger(start) + 1
  return isUsualInteger(start) ? append(out, start, at - 1 - start) : 0
}

function copyTags(out: usize, end: usize): usize {
  let count: u32 = 0
  for (; at < end; count++) {
    const type = byteAt(at + 3)
    if (count == MAX_TAGS || type == Type.Float || type == Type.Array || isRepeated(count)) return 0
    store<usize>(TAG_STARTS + 4 * count, at)
    out = append(putByte(count ? putByte(out, COMMA) : out, QUOTE), at, 2)
    out = putByte(putByte(out, QUOTE), COLON)
    at += 5
    if (!(out = type == Type.Int32 ? copyInteger(out) : copyText(out))) return 0
  }
  out = putByte(putLiteral(putByte(out, CLOSE_OBJECT), literals.TAG_TYPES), QUOTE)
  for (let i: u32 = 0; i < count; i++) {
    out = append(i ? putByte(out, SPACE) : out, load<usize>(TAG_STARTS + 4 * i), 4)
  }
  return putByte(putByte(out, QUOTE), CLOSE_OBJECT)
}

function isRepeated(count: u32): bool {
  for (let i: u32 = 0; i < count; i++) {
    if (load<u16>(load<usize>(TAG_STARTS + 4 * i)) == load<u16>(at)) return true
  }
  return false
}

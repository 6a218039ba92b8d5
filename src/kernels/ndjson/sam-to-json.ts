// Writes the NDJSON line for an ordinary SAM record: one that is all ASCII, has its integers in
// canonical form, and has only integer and text tags, none twice. formats/sam/fields.ts converts
// all other records. Every function returns the end of its output, or 0 if the record is not
// ordinary. A function that is given an `out` of 0 returns 0, so a chain of calls needs only one
// check.
import { TagType } from '../binding/abi'
import { append, appendInteger, byteAt, COLON, COMMA, putByte, SPACE } from '../common/bytes'
import { readInteger } from '../sam/text'
import * as literals from './literals'
import { putLiteral } from './literals'
import { addTag, clearTags, tagCount, tagStart } from './tag-list'
import { BACKSLASH, CLOSE_OBJECT, isUsualInteger, nextSpecial, OPEN_OBJECT, QUOTE } from './tokens'

/** The start of the next SAM field to read. */
let at: usize = 0

/**
 * `line` must be a checked SAM line followed by a control character, such as a newline. Writes at
 * most 2 * length + 512 bytes.
 */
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
  return out ? copyTags(putByte(putLiteral(out, literals.TAGS), OPEN_OBJECT), line + length) : 0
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
  clearTags()
  while (at < end) {
    const type = byteAt(at + 3)
    if (type == TagType.Float || type == TagType.Array || !addTag(at)) return 0
    out = append(putByte(tagCount > 1 ? putByte(out, COMMA) : out, QUOTE), at, 2)
    out = putByte(putByte(out, QUOTE), COLON)
    at += 5
    if (!(out = type == TagType.Int32 ? copyInteger(out) : copyText(out))) return 0
  }
  out = putByte(putLiteral(putByte(out, CLOSE_OBJECT), literals.TAG_TYPES), QUOTE)
  for (let i: u32 = 0; i < tagCount; i++) {
    out = append(i ? putByte(out, SPACE) : out, tagStart(i), 4)
  }
  return putByte(putByte(out, QUOTE), CLOSE_OBJECT)
}

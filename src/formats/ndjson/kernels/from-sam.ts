// The alignment line of an ordinary SAM record: all ASCII, with integers spelled in the usual way,
// and tags that are integers or text, none twice. ../../sam/fields.ts takes the others. Every
// function returns the end of its output, or 0 if the record is not ordinary. Given 0 it returns 0.
import { append, appendInteger, byteAt, COLON, COMMA, putByte, SPACE } from '../../kernels/bytes'
import { Type } from '../../kernels/tags'
import { readInteger } from '../../sam/kernels/text'
import * as phrases from './phrases'
import { putPhrase } from './phrases'
import { BACKSLASH, CLOSE_OBJECT, isUsualInteger, nextSpecial, QUOTE } from './tokens'

const MAX_TAGS: u32 = 64
const TAG_STARTS = memory.data(4 * MAX_TAGS, 4)

/** Where reading has got to: just after a tab. */
let at: usize = 0

/** Takes a checked line, with a control character after it. Writes at most twice its length, and 512. */
export function samToJson(line: usize, length: usize, index: u32, out: usize): usize {
  at = line
  out = putPhrase(putPhrase(out, phrases.TYPE), phrases.ALIGNMENT)
  out = appendInteger(putPhrase(out, phrases.INDEX), index)
  out = textField(out, phrases.QNAME)
  out = integerField(out, phrases.FLAG)
  out = textField(out, phrases.RNAME)
  out = integerField(integerField(out, phrases.POS), phrases.MAPQ)
  out = textField(textField(out, phrases.CIGAR), phrases.RNEXT)
  out = integerField(integerField(out, phrases.PNEXT), phrases.TLEN)
  out = textField(textField(out, phrases.SEQ), phrases.QUAL)
  return out ? copyTags(putPhrase(out, phrases.TAGS), line + length) : 0
}

function textField(out: usize, key: usize): usize {
  return out ? copyText(putPhrase(out, key)) : 0
}

function integerField(out: usize, key: usize): usize {
  return out ? copyInteger(putPhrase(out, key)) : 0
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
  out = putByte(putPhrase(putByte(out, CLOSE_OBJECT), phrases.TAG_TYPES), QUOTE)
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

// The reverse of sam-to-json.ts, for a line in canonical form whose tags still match its tagTypes.
// formats/sam/fields.ts converts all other lines. Every function returns the end of its output, or
// 0 if it cannot convert the line.
import { TagType } from '../binding/abi'
import { append, byteAt, COLON, COMMA, putByte, SPACE, TAB } from '../common/bytes'
import { startTag } from '../sam/edit-sam'
import { readInteger } from '../sam/text'
import { isAt, LITERAL_BYTES, QNAME, QUAL, TAG_TYPES, TAGS, VERBATIM } from './literals'
import { seekKey, skipKey } from './other-fields'
import { addTag, clearTags, tagCount, tagStart } from './tag-list'
import {
  BACKSLASH,
  CLOSE_OBJECT,
  isUsualInteger,
  nextSpecial,
  QUOTE,
  setChecked,
  skipLiteral,
} from './tokens'

/** The next byte of JSON to read. */
let at: usize = 0

/**
 * Converts a line that scanWire has accepted. `qname` is the address of its qname value. The output
 * is shorter than the input, and is not checked to be valid SAM.
 */
export function jsonToSam(qname: usize, out: usize): usize {
  setChecked(true)
  at = qname
  out = copyText(out)
  for (let key = QNAME + LITERAL_BYTES; out && key <= QUAL; key += LITERAL_BYTES) {
    at = skipKey(at, key)
    out = copyValue(putByte(out, TAB))
  }
  if (!out || !(out = copyTags(out))) return 0
  const types = skipLiteral((at = seekKey(at + 1, TAG_TYPES)), TAG_TYPES)
  if (types && !(at = applyTypes(types, out))) return 0
  return byteAt(at) == COMMA && isAt(seekKey(at, VERBATIM), VERBATIM) ? 0 : out
}

/** Converts the `tags` object, and leaves `at` on its closing brace. */
function copyTags(out: usize): usize {
  at = skipKey(at, TAGS)
  if (byteAt(at + 1) == CLOSE_OBJECT) at++
  clearTags()
  while (byteAt(at) != CLOSE_OBJECT) {
    if (byteAt(at + 4) != QUOTE || byteAt(at + 5) != COLON) return 0
    const tag = out + 1
    out = startTag(out, load<u16>(at + 2), byteAt(at + 6) == QUOTE ? TagType.Text : TagType.Int32)
    at += 6
    if (!addTag(tag) || !(out = copyValue(out))) return 0
  }
  return out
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

/**
 * Checks that tagTypes lists the written tags in order, and changes a text tag's type to A or H
 * where tagTypes says so. tagTypes may omit tags at the end. Returns the end of the tagTypes
 * string, or 0 if it does not match the tags.
 */
function applyTypes(entry: usize, end: usize): usize {
  if (byteAt(entry + 1) == QUOTE) return entry + 2
  for (let i: u32 = 0; i < tagCount; i++, entry += 5) {
    const tag = tagStart(i)
    const length = (i + 1 == tagCount ? end : tagStart(i + 1) - 1) - tag - 5
    const type = byteAt(entry + 4)
    const suitsText = type == TagType.Hex || (type == TagType.Character && length == 1)
    if (suitsText && byteAt(tag + 3) == TagType.Text) store<u8>(tag + 3, type)
    if (load<u32>(entry + 1) != load<u32>(tag)) return 0
    if (byteAt(entry + 5) != SPACE) return byteAt(entry + 5) == QUOTE ? entry + 6 : 0
  }
  return 0
}

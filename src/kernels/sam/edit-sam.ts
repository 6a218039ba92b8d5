import { Action } from '../binding/abi'
import {
  append,
  appendInteger,
  byteAt,
  COLON,
  NEWLINE,
  nextControl,
  putByte,
  TAB,
} from '../common/bytes'
import {
  addsTag,
  flagAfter,
  isNamed,
  NEW_BASES,
  NEW_QUALITIES,
  newText,
  takeChanges,
} from '../common/edit'
import { afterBlankLine, integer, isPadding, readInteger } from './text'

export const MANDATORY_FIELDS = 11

/**
 * Copies `count` checked lines to `out`, applying each line's edit. Each output
 * line ends in a bare newline. Returns the end of the output.
 */
export function editSam(at: usize, count: u32, actions: usize, out: usize): usize {
  for (let i: u32 = 0; i < count; i++) {
    for (let next = afterBlankLine(at); next; next = afterBlankLine(at)) at = next
    const action = byteAt(actions + i)
    const changes = takeChanges()
    const line = out
    const flagStart = nextControl(at) + 1
    const flagEnd = readInteger(flagStart)
    const flag = flagAfter(action, <u32>integer)
    if (flag != integer) {
      out = appendInteger(append(out, at, flagStart - at), flag)
      at = flagEnd
    }
    const length = copyRestOfLine(out, at)
    at += length + 1
    out += length
    while (isPadding(byteAt(out - 1))) out--
    out = putByte(out, NEWLINE)
    if (action & Action.Omit) out = line
    else if (changes) out = applyChanges(line, out, changes)
  }
  return out
}

function copyRestOfLine(out: usize, at: usize): usize {
  let length: usize = 0
  let found = 0
  for (; !found; length += 16) {
    const bytes = v128.load(at + length)
    v128.store(out + length, bytes)
    found = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(<i8>NEWLINE)))
  }
  return length - 16 + ctz(found)
}

/** Changes the line in place. Returns its new end. */
function applyChanges(line: usize, end: usize, changes: usize): usize {
  let at = line - 1
  for (let field = 0; field < MANDATORY_FIELDS - 2; field++) at = nextControl(at + 1)
  const length = nextControl(at + 1) - at - 1
  at = replaceField(at + 1, newText(changes, NEW_BASES, length), length, end)
  at = replaceField(at + 1, newText(changes, NEW_QUALITIES, length), length, end)
  let out = at
  while (byteAt(at) == TAB) {
    const next = nextControl(at + 1)
    if (!isNamed(at + 1, changes)) {
      if (out != at) memory.copy(out, at, next - at)
      out += next - at
    }
    at = next
  }
  for (let change = changes; byteAt(change) == TAB; change = nextControl(change + 1)) {
    if (addsTag(change)) out = append(out, change, nextControl(change + 1) - change)
  }
  return putByte(out, NEWLINE)
}

/** Replaces the field at `at` with `text`, or leaves it if `text` is 0. Returns its new end. */
function replaceField(at: usize, text: usize, length: usize, lineEnd: usize): usize {
  const end = nextControl(at)
  if (!text) return end
  // A QUAL of * grows.
  if (end != at + length) memory.copy(at + length, end, lineEnd - end)
  memory.copy(at, text, length)
  return at + length
}

/** Appends a tab and NAME:TYPE:. */
export function startTag(out: usize, name: u32, type: u32): usize {
  store<u8>(out, TAB)
  store<u16>(out + 1, name)
  return putByte(putByte(putByte(out + 3, COLON), type), COLON)
}

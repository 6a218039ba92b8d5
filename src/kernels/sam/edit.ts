import { Action, Label } from '../binding/abi'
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
  appendMolecule,
  DI,
  DS,
  DT,
  duplicateType,
  flagAfter,
  isReplaced,
  MI,
  Type,
} from '../common/tags'
import { afterBlankLine, integer, isPadding, readInteger } from './text'

export const MANDATORY_FIELDS = 11

/**
 * Copies `count` checked lines to `out`, each under its action, with plain line ends. `labels` is
 * 0, or a Label for each record. Returns the end of the output.
 */
export function editSam(at: usize, count: u32, actions: usize, labels: usize, out: usize): usize {
  for (let i: u32 = 0; i < count; i++) {
    for (let next = afterBlankLine(at); next; next = afterBlankLine(at)) at = next
    const action = byteAt(actions + i)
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
    else if (labels) out = retag(line, action, labels + Label.Bytes * i)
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

/** Replaces the line's tags in place. Returns its new end. */
function retag(line: usize, action: u32, label: usize): usize {
  let at = line - 1
  for (let field = 0; field < MANDATORY_FIELDS; field++) at = nextControl(at + 1)
  let out = at
  while (byteAt(at) == TAB) {
    const end = nextControl(at + 1)
    if (!isReplaced(at + 1, action)) {
      if (out != at) memory.copy(out, at, end - at)
      out += end - at
    }
    at = end
  }
  if (action & Action.TagDuplicate) out = appendDuplicateTags(out, action, label)
  if (action & Action.TagMolecule) out = appendMolecule(startTag(out, MI, Type.Text), label)
  return putByte(out, NEWLINE)
}

function appendDuplicateTags(out: usize, action: u32, label: usize): usize {
  if (action & Action.Duplicate) {
    out = startTag(out, DT, Type.Text)
    store<u16>(out, duplicateType(action))
    out += 2
  }
  const setSize = load<u32>(label + Label.SetSize)
  if (!setSize) return out
  out = appendInteger(startTag(out, DS, Type.Int32), setSize)
  return appendInteger(startTag(out, DI, Type.Int32), load<u32>(label + Label.SetId))
}

/** Appends a tab and NAME:TYPE:. */
export function startTag(out: usize, name: u32, type: u32): usize {
  store<u8>(out, TAB)
  store<u16>(out + 1, name)
  return putByte(putByte(putByte(out + 3, COLON), type), COLON)
}

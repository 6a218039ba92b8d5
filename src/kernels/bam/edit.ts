import { Action, Bam, Label, Piece } from '../binding/abi'
import { append, byteAt, putByte } from '../common/bytes'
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
import { appendIntegerTag, recordEnd, tagEnd, tagsStart } from './layout'

let firstPiece: usize = 0
let nextPiece: usize = 0

/**
 * Copies `count` checked records to `out`, each under its action. `labels` is 0, or a Label for
 * each record. Lists what it copied in `pieces`, at most one to a record. Returns the end of the output.
 */
export function editBam(
  at: usize,
  count: u32,
  actions: usize,
  labels: usize,
  out: usize,
  pieces: usize,
): usize {
  firstPiece = nextPiece = pieces
  for (let i: u32 = 0; i < count; i++, at = recordEnd(at)) {
    const action = byteAt(actions + i)
    if (action & Action.Omit) continue
    const record = out
    out = labels ? retag(out, at, action, labels + Label.Bytes * i) : keep(out, at, recordEnd(at))
    store<u32>(record, <u32>(out - record - 4))
    store<u16>(record + Bam.Flag, flagAfter(action, load<u16>(at + Bam.Flag)))
  }
  return out
}

/** The end of the pieces that the last edit listed. */
export function piecesEnd(): usize {
  return nextPiece
}

/** Appends bytes, and notes where they came from. */
function keep(out: usize, from: usize, end: usize): usize {
  const last = nextPiece - Piece.Bytes
  const length = nextPiece > firstPiece ? load<u32>(last, Piece.Length) : 0
  if (
    length &&
    load<u32>(last, Piece.From) + length == from &&
    load<u32>(last, Piece.To) + length == out
  ) {
    store<u32>(last, length + end - from, Piece.Length)
  } else {
    store<u32>(nextPiece, from, Piece.From)
    store<u32>(nextPiece, out, Piece.To)
    store<u32>(nextPiece, end - from, Piece.Length)
    nextPiece += Piece.Bytes
  }
  return append(out, from, end - from)
}

/** Copies a record with new tags. */
function retag(out: usize, record: usize, action: u32, label: usize): usize {
  const end = recordEnd(record)
  let tag = tagsStart(record)
  while (tag < end && !isReplaced(tag, action)) tag = tagEnd(tag, end)
  out = keep(out, record, tag)
  for (; tag < end; tag = tagEnd(tag, end)) {
    if (!isReplaced(tag, action)) out = append(out, tag, tagEnd(tag, end) - tag)
  }
  if (action & Action.TagDuplicate) out = appendDuplicateTags(out, action, label)
  return action & Action.TagMolecule ? putByte(appendMolecule(startText(out, MI), label), 0) : out
}

function appendDuplicateTags(out: usize, action: u32, label: usize): usize {
  if (action & Action.Duplicate) {
    out = startText(out, DT)
    store<u16>(out, duplicateType(action))
    out = putByte(out + 2, 0)
  }
  const setSize = load<u32>(label + Label.SetSize)
  if (!setSize) return out
  return appendIntegerTag(appendIntegerTag(out, DS, setSize), DI, load<u32>(label + Label.SetId))
}

function startText(out: usize, name: u32): usize {
  store<u16>(out, name)
  return putByte(out + 2, Type.Text)
}

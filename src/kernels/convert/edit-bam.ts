import { qualStart, recordEnd, seqLength, seqStart, tagEnd, tagsStart } from '../bam/layout'
import { Action, Bam, Piece } from '../binding/abi'
import { append, byteAt, nextControl, TAB } from '../common/bytes'
import {
  addsTag,
  flagAfter,
  isNamed,
  NEW_BASES,
  NEW_QUALITIES,
  newText,
  takeChanges,
} from '../common/edit'
import { appendBases, appendQualities, appendTag } from './sam-to-bam'

let firstPiece: usize = 0
let nextPiece: usize = 0

/**
 * Copies `count` checked records to `out`, applying each record's edit. Lists the
 * copied ranges in `pieces`, at most one for each record. Returns the end of the output.
 */
export function editBam(at: usize, count: u32, actions: usize, out: usize, pieces: usize): usize {
  firstPiece = nextPiece = pieces
  for (let i: u32 = 0; i < count; i++, at = recordEnd(at)) {
    const action = byteAt(actions + i)
    const changes = takeChanges()
    if (action & Action.Omit) continue
    const record = out
    out = changes ? applyChanges(out, at, changes) : keep(out, at, recordEnd(at))
    store<u32>(record, <u32>(out - record - 4))
    store<u16>(record + Bam.Flag, flagAfter(action, load<u16>(at + Bam.Flag)))
  }
  return out
}

/** The end of the pieces that the last edit listed. */
export function piecesEnd(): usize {
  return nextPiece
}

/** Appends the bytes between `from` and `end` at `out`, and records their source as a Piece. */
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

/** Copies a record with its changes. */
function applyChanges(out: usize, record: usize, changes: usize): usize {
  const end = recordEnd(record)
  let tag = tagsStart(record)
  while (tag < end && !isNamed(tag, changes)) tag = tagEnd(tag, end)
  const length = seqLength(record)
  const seq = newText(changes, NEW_BASES, length)
  const qual = newText(changes, NEW_QUALITIES, length)
  if (!seq && !qual) out = keep(out, record, tag)
  else {
    out = keep(out, record, seqStart(record))
    out = seq ? appendBases(out, seq, length) : append(out, seqStart(record), (length + 1) >> 1)
    out = qual ? appendQualities(out, qual, length) : append(out, qualStart(record), length)
    tag = tagsStart(record)
  }
  for (; tag < end; tag = tagEnd(tag, end)) {
    if (!isNamed(tag, changes)) out = append(out, tag, tagEnd(tag, end) - tag)
  }
  for (let change = changes; byteAt(change) == TAB; change = nextControl(change + 1)) {
    if (addsTag(change)) out = appendTag(out, change + 1)
  }
  return out
}

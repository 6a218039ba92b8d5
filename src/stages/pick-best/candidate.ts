// A template cut down to what decides its fate, and that as a row.
import type { Pixel } from '../../model/alignment.js'
import type { Score } from '../../model/lines.js'
import type { Kind } from '../../model/template.js'
import type { Row } from '../../spill/row.js'

/** `group` stands for a pair's read group and the strand of its read 1. */
export type Spot = Pixel & { group: number }

export interface Candidate {
  kind: Kind
  libraryId: number
  hasFailedQc: boolean
  score: Score
  /** The index of its first read. */
  order: number
  /** Whatever else the verdicts needs to find it again. */
  handle: number
  /** Only where optical duplicates are wanted. */
  pixel: Spot | undefined
  /** As JSON; empty where nobody will ask. */
  name: string
}

const KINDS: readonly Kind[] = ['pair', 'unmated', 'lone']

const enum At {
  Order = 0,
  Handle = 8,
  Traits = 16,
  Scores = 20,
}

const enum Trait {
  Kind = 0b11,
  FailedQc = 0b100,
  HasPixel = 0b1000,
  IsEnd = 0b10000,
  ScoreCountShift = 5,
  LibraryShift = 8,
}

const PIXEL_BYTES = 16

/** Positive if `a` survives `b` (rules 4 and 6). */
export function compareCandidates(a: Candidate, b: Candidate): number {
  return (
    rankOf(b) - rankOf(a) ||
    Number(b.hasFailedQc) - Number(a.hasFailedQc) ||
    compareScores(a.score, b.score) ||
    b.order - a.order
  )
}

/** Where one is the start of the other, the longer wins. */
export function compareScores(a: Score, b: Score): number {
  const shared = Math.min(countOf(a), countOf(b))
  for (let i = 0; i < shared; i++) {
    if (partOf(a, i) !== partOf(b, i)) return partOf(a, i) - partOf(b, i)
  }
  return countOf(a) - countOf(b)
}

export function candidateBytes({ score, pixel, name }: Candidate): number {
  return At.Scores + 8 * countOf(score) + (pixel ? PIXEL_BYTES : 0) + name.length
}

/** With `isEnd`, the row stands for one of its ends (rule 6), and makes it no member of the set. */
export function writeCandidate(row: Row, candidate: Candidate, isEnd = false): void {
  const { score, pixel } = candidate
  const count = countOf(score)
  const traits =
    rankOf(candidate) |
    (candidate.hasFailedQc ? Trait.FailedQc : 0) |
    (pixel ? Trait.HasPixel : 0) |
    (isEnd ? Trait.IsEnd : 0) |
    (count << Trait.ScoreCountShift) |
    (candidate.libraryId << Trait.LibraryShift)
  row
    .setDouble(At.Order, candidate.order)
    .setDouble(At.Handle, candidate.handle)
    .setInt(At.Traits, traits)
  let at = At.Scores
  for (let i = 0; i < count; i++, at += 8) row.setDouble(at, partOf(score, i))
  if (pixel) {
    row
      .setInt(at, pixel.group)
      .setInt(at + 4, pixel.tile)
      .setInt(at + 8, pixel.x)
      .setInt(at + 12, pixel.y)
  }
  row.setText(pixel ? at + PIXEL_BYTES : at, candidate.name)
}

/** An end's row is empty where nobody will ask whose it is. */
export function isEndRow(row: Row): boolean {
  return row.size === 0 || (row.int(At.Traits) & Trait.IsEnd) !== 0
}

export function readCandidate(row: Row): Candidate {
  const traits = row.int(At.Traits)
  const count = (traits >> Trait.ScoreCountShift) & 0b111
  const at = At.Scores + 8 * count
  const hasPixel = (traits & Trait.HasPixel) !== 0
  const nameAt = hasPixel ? at + PIXEL_BYTES : at
  return {
    kind: KINDS[traits & Trait.Kind],
    libraryId: traits >>> Trait.LibraryShift,
    hasFailedQc: (traits & Trait.FailedQc) !== 0,
    score: count === 1 ? row.double(At.Scores) : readScores(row, count),
    order: row.double(At.Order),
    handle: row.double(At.Handle),
    pixel: hasPixel
      ? { group: row.int(at), tile: row.int(at + 4), x: row.int(at + 8), y: row.int(at + 12) }
      : undefined,
    name: nameAt < row.size ? row.text(nameAt) : '',
  }
}

function readScores(row: Row, count: number): number[] {
  const scores = []
  for (let i = 0; i < count; i++) scores.push(row.double(At.Scores + 8 * i))
  return scores
}

/** Its kind's place in KINDS. */
function rankOf({ kind }: Candidate): number {
  return kind === 'pair' ? 0 : kind === 'unmated' ? 1 : 2
}

function countOf(score: Score): number {
  return typeof score === 'number' ? 1 : score.length
}

function partOf(score: Score, i: number): number {
  return typeof score === 'number' ? score : score[i]
}

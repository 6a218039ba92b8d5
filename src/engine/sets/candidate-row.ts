// A candidate as a row. Most have one number for a score and little else, and their rows are short.
import type { Candidate } from '../../model/candidate.js'
import type { Score } from '../../model/lines.js'
import type { Kind } from '../../model/template.js'
import type { Row } from '../../spill/row.js'

const KINDS: readonly Kind[] = ['pair', 'unmated', 'lone']
const STRANDS = [undefined, 'A', 'B'] as const
const NO_TIE_BREAKS: readonly Score[] = []

/** The score is followed by the spot, the extras and the name, where there are those. */
const enum At {
  Order = 0,
  Handle = 8,
  Traits = 16,
  Score = 20,
}

const enum Trait {
  Kind = 0b11,
  FailedQc = 0b100,
  HasSpot = 0b1000,
  HasExtras = 0b10000,
  ScoreLengthShift = 5,
  LibraryShift = 8,
}

const SPOT_BYTES = 16

/** The extras go on with the UMI's letters, then each tie-break's length and parts. */
const enum Extra {
  SetId = 0,
  UmiCount = 4,
  Sizes = 8, // the UMI's length plus one (bits 0-9), its strand (10-11), the number of tie-breaks
  Umi = 12,
}

export function candidateBytes(candidate: Candidate): number {
  const { score, spot, name, umi, tieBreaks } = candidate
  let size = At.Score + 8 * lengthOf(score) + (spot ? SPOT_BYTES : 0) + name.length
  if (hasExtras(candidate)) size += Extra.Umi + (umi?.length ?? 0)
  for (let i = 0; i < tieBreaks.length; i++) size += 4 + 8 * lengthOf(tieBreaks[i])
  return size
}

export function writeCandidate(row: Row, candidate: Candidate): void {
  const { kind, score, spot, name } = candidate
  const traits =
    (kind === 'pair' ? 0 : KINDS.indexOf(kind)) |
    (candidate.hasFailedQc ? Trait.FailedQc : 0) |
    (spot ? Trait.HasSpot : 0) |
    (hasExtras(candidate) ? Trait.HasExtras : 0) |
    (lengthOf(score) << Trait.ScoreLengthShift) |
    (candidate.libraryId << Trait.LibraryShift)
  row
    .setDouble(At.Order, candidate.order)
    .setDouble(At.Handle, candidate.handle)
    .setInt(At.Traits, traits)
  let at = writeScore(row, At.Score, score)
  if (spot) {
    row
      .setInt(at, spot.group)
      .setInt(at + 4, spot.tile)
      .setInt(at + 8, spot.x)
      .setInt(at + 12, spot.y)
    at += SPOT_BYTES
  }
  if (traits & Trait.HasExtras) at = writeExtras(row, at, candidate)
  if (name !== '') row.setText(at, name)
}

export function readCandidate(row: Row): Candidate {
  const traits = row.int(At.Traits)
  const scoreLength = (traits >> Trait.ScoreLengthShift) & 0b111
  const order = row.double(At.Order)
  const candidate: Candidate = {
    kind: KINDS[traits & Trait.Kind],
    libraryId: traits >>> Trait.LibraryShift,
    hasFailedQc: (traits & Trait.FailedQc) !== 0,
    score: readScore(row, At.Score, scoreLength),
    tieBreaks: NO_TIE_BREAKS,
    order,
    handle: row.double(At.Handle),
    setId: order,
    spot: undefined,
    umi: undefined,
    strand: undefined,
    umiCount: 0,
    name: '',
  }
  let at = At.Score + 8 * scoreLength
  if (traits & Trait.HasSpot) {
    candidate.spot = {
      tile: row.int(at + 4),
      x: row.int(at + 8),
      y: row.int(at + 12),
      group: row.int(at),
    }
    at += SPOT_BYTES
  }
  if (traits & Trait.HasExtras) at = readExtras(row, at, candidate)
  if (at < row.size) candidate.name = row.text(at)
  return candidate
}

function hasExtras({ umi, tieBreaks, setId, order }: Candidate): boolean {
  return umi !== undefined || tieBreaks.length > 0 || setId !== order
}

function writeExtras(
  row: Row,
  at: number,
  { setId, umi, strand, umiCount, tieBreaks }: Candidate,
): number {
  const umiSize = umi === undefined ? 0 : umi.length + 1
  row
    .setInt(at + Extra.SetId, setId)
    .setInt(at + Extra.UmiCount, umiCount)
    .setInt(at + Extra.Sizes, umiSize | (STRANDS.indexOf(strand) << 10) | (tieBreaks.length << 12))
    .setText(at + Extra.Umi, umi ?? '')
  at += Extra.Umi + (umi?.length ?? 0)
  for (const score of tieBreaks) at = writeScore(row.setInt(at, lengthOf(score)), at + 4, score)
  return at
}

function readExtras(row: Row, at: number, candidate: Candidate): number {
  const sizes = row.int(at + Extra.Sizes)
  const umiSize = sizes & 0x3ff
  candidate.setId = row.int(at + Extra.SetId) >>> 0
  candidate.umiCount = row.int(at + Extra.UmiCount) >>> 0
  candidate.strand = STRANDS[(sizes >> 10) & 0b11]
  at += Extra.Umi
  if (umiSize > 0) candidate.umi = row.shortText(at, (at += umiSize - 1))
  for (let left = sizes >>> 12; left > 0; left--, at += 4 + 8 * row.int(at)) {
    candidate.tieBreaks = [...candidate.tieBreaks, readScore(row, at + 4, row.int(at))]
  }
  return at
}

function writeScore(row: Row, at: number, score: Score): number {
  if (typeof score === 'number') row.setDouble(at, score)
  else for (let i = 0; i < score.length; i++) row.setDouble(at + 8 * i, score[i])
  return at + 8 * lengthOf(score)
}

function readScore(row: Row, at: number, length: number): Score {
  if (length === 1) return row.double(at)
  const parts = []
  for (let i = 0; i < length; i++) parts.push(row.double(at + 8 * i))
  return parts
}

function lengthOf(score: Score): number {
  return typeof score === 'number' ? 1 : score.length
}

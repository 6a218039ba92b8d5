// Stores a candidate as a row. Most have one small number for a score and no extras, so the parts
// that are rarely needed are left out unless a `CandidateTrait` bit says that they are there.
import type { Candidate } from '../../model/candidate.js'
import { DedupKey, type End } from '../../model/key.js'
import type { Score } from '../../model/lines.js'
import type { TemplateKind } from '../../model/template.js'
import { type SpillRow, stringBytes } from '../../spill/spill-row.js'

const KINDS: readonly TemplateKind[] = ['pair', 'unmated', 'lone']
const STRANDS = [undefined, 'A', 'B'] as const
const NO_TIE_BREAKS: readonly Score[] = []

/**
 * After these comes the score, and then the pixel, the extras, the origins and the name, where the
 * candidate has them.
 */
const enum CandidateField {
  Order = 0,
  Traits = 8,
  Offset = 12, // from `order` to `mateIndex` if it has one, and otherwise to `id`
}

const enum CandidateTrait {
  Kind = 0b11,
  FailedQc = 0b100,
  HasPixel = 0b1000,
  HasExtras = 0b10000,
  /** The offset and each part of the score take 64 bits. Without this they take 32. */
  IsWide = 0b100000,
  ScoreLengthShift = 6, // these two bits hold the number of score parts minus one
  IsReversed = 0x100,
  WasFlagged = 0x200,
  HasMate = 0x400,
  HasOrigins = 0x800,
  LibraryShift = 12,
}

/** The bit of `Extra.Sizes` that says that the candidate has an `otherScore`. */
const HAS_OTHER_SCORE = 0x1000
const PIXEL_BYTES = 16
const NARROW = 4
const WIDE = 8

/**
 * After these fields come the UMI's letters, and then the length and the parts of each tie-break and
 * of `otherScore`.
 */
const enum Extra {
  SetId = 0,
  UmiCount = 4,
  Sizes = 8, // the UMI's length plus one (bits 0-9), its strand (10-11), the number of tie-breaks (13 up)
  Umi = 12,
}

export function candidateBytes(candidate: Candidate): number {
  const { score, pixel, name, umi, tieBreaks, otherScore } = candidate
  let size =
    CandidateField.Offset +
    widthOf(candidate) * (1 + lengthOf(score)) +
    (pixel ? PIXEL_BYTES : 0) +
    name.length
  if (candidate.key) size += originBytes(candidate, candidate.key)
  if (hasExtras(candidate)) size += Extra.Umi + (umi?.length ?? 0)
  for (let i = 0; i < tieBreaks.length; i++) size += 4 + WIDE * lengthOf(tieBreaks[i])
  if (otherScore !== undefined) size += 4 + WIDE * lengthOf(otherScore)
  return size
}

export function writeCandidate(row: SpillRow, candidate: Candidate): void {
  const { kind, score, pixel, name } = candidate
  const width = widthOf(candidate)
  const traits =
    (kind === 'pair' ? 0 : KINDS.indexOf(kind)) |
    (candidate.hasFailedQc ? CandidateTrait.FailedQc : 0) |
    (candidate.isReversed ? CandidateTrait.IsReversed : 0) |
    (candidate.wasFlagged ? CandidateTrait.WasFlagged : 0) |
    (pixel ? CandidateTrait.HasPixel : 0) |
    (hasExtras(candidate) ? CandidateTrait.HasExtras : 0) |
    (candidate.mateIndex === undefined ? 0 : CandidateTrait.HasMate) |
    (candidate.key ? CandidateTrait.HasOrigins : 0) |
    (width === WIDE ? CandidateTrait.IsWide : 0) |
    ((lengthOf(score) - 1) << CandidateTrait.ScoreLengthShift) |
    (candidate.libraryId << CandidateTrait.LibraryShift)
  row.setDouble(CandidateField.Order, candidate.order).setInt(CandidateField.Traits, traits)
  writeNumber(row, CandidateField.Offset, offsetOf(candidate), width)
  let at = writeScore(row, CandidateField.Offset + width, score, width)
  if (pixel) {
    row
      .setInt(at, pixel.group)
      .setInt(at + 4, pixel.tile)
      .setInt(at + 8, pixel.x)
      .setInt(at + 12, pixel.y)
    at += PIXEL_BYTES
  }
  if (traits & CandidateTrait.HasExtras) at = writeExtras(row, at, candidate)
  if (candidate.key) at = writeOrigins(row, at, candidate, candidate.key)
  if (name !== '') row.setText(at, name)
}

export function readCandidate(row: SpillRow): Candidate {
  const traits = row.int(CandidateField.Traits)
  const scoreLength = 1 + ((traits >> CandidateTrait.ScoreLengthShift) & 0b11)
  const width = traits & CandidateTrait.IsWide ? WIDE : NARROW
  const order = row.double(CandidateField.Order)
  const other = order + readNumber(row, CandidateField.Offset, width)
  const candidate: Candidate = {
    kind: KINDS[traits & CandidateTrait.Kind],
    libraryId: traits >>> CandidateTrait.LibraryShift,
    hasFailedQc: (traits & CandidateTrait.FailedQc) !== 0,
    isReversed: (traits & CandidateTrait.IsReversed) !== 0,
    wasFlagged: (traits & CandidateTrait.WasFlagged) !== 0,
    score: readScore(row, CandidateField.Offset + width, scoreLength, width),
    tieBreaks: NO_TIE_BREAKS,
    otherScore: undefined,
    order,
    id: traits & CandidateTrait.HasMate ? order : other,
    mateIndex: traits & CandidateTrait.HasMate ? other : undefined,
    setId: order,
    pixel: undefined,
    umi: undefined,
    strand: undefined,
    umiCount: 0,
    name: '',
    key: undefined,
    readGroup: '',
    reference: '',
  }
  let at = CandidateField.Offset + width * (1 + scoreLength)
  if (traits & CandidateTrait.HasPixel) {
    candidate.pixel = {
      tile: row.int(at + 4),
      x: row.int(at + 8),
      y: row.int(at + 12),
      group: row.int(at),
    }
    at += PIXEL_BYTES
  }
  if (traits & CandidateTrait.HasExtras) at = readExtras(row, at, candidate)
  if (traits & CandidateTrait.HasOrigins) at = readOrigins(row, at, candidate)
  if (at < row.size) candidate.name = row.text(at)
  return candidate
}

function hasExtras({ umi, tieBreaks, otherScore, setId, order }: Candidate): boolean {
  return umi !== undefined || tieBreaks.length > 0 || otherScore !== undefined || setId !== order
}

function writeExtras(
  row: SpillRow,
  at: number,
  { setId, umi, strand, umiCount, tieBreaks, otherScore }: Candidate,
): number {
  const umiSize = umi === undefined ? 0 : umi.length + 1
  const scoreBits = (tieBreaks.length << 13) | (otherScore === undefined ? 0 : HAS_OTHER_SCORE)
  row
    .setInt(at + Extra.SetId, setId)
    .setInt(at + Extra.UmiCount, umiCount)
    .setInt(at + Extra.Sizes, umiSize | (STRANDS.indexOf(strand) << 10) | scoreBits)
    .setText(at + Extra.Umi, umi ?? '')
  at += Extra.Umi + (umi?.length ?? 0)
  for (const score of otherScore === undefined ? tieBreaks : [...tieBreaks, otherScore]) {
    at = writeScore(row.setInt(at, lengthOf(score)), at + 4, score, WIDE)
  }
  return at
}

function readExtras(row: SpillRow, at: number, candidate: Candidate): number {
  const sizes = row.int(at + Extra.Sizes)
  const umiSize = sizes & 0x3ff
  candidate.setId = row.int(at + Extra.SetId) >>> 0
  candidate.umiCount = row.int(at + Extra.UmiCount) >>> 0
  candidate.strand = STRANDS[(sizes >> 10) & 0b11]
  at += Extra.Umi
  if (umiSize > 0) candidate.umi = row.shortText(at, (at += umiSize - 1))
  for (let left = sizes >>> 13; left > 0; left--, at += 4 + WIDE * row.int(at)) {
    candidate.tieBreaks = [...candidate.tieBreaks, readScore(row, at + 4, row.int(at), WIDE)]
  }
  if (!(sizes & HAS_OTHER_SCORE)) return at
  candidate.otherScore = readScore(row, at + 4, row.int(at), WIDE)
  return at + 4 + WIDE * row.int(at)
}

function originBytes({ readGroup, reference }: Candidate, { ends, suffix }: DedupKey): number {
  let size = stringBytes(readGroup) + stringBytes(reference) + stringBytes(suffix) + 4
  for (const end of ends) {
    size += WIDE + stringBytes(end.reference === reference ? '' : end.reference)
  }
  return size
}

/** An end is twice its position plus 1 for the reverse strand, and its reference unless that is `reference`. */
function writeOrigins(
  row: SpillRow,
  at: number,
  { readGroup, reference }: Candidate,
  { ends, suffix }: DedupKey,
): number {
  at = row.setString(row.setString(row.setString(at, readGroup), reference), suffix)
  row.setInt(at, ends.length)
  at += 4
  for (const end of ends) {
    row.setDouble(at, 2 * end.fivePrime + (end.strand === '+' ? 0 : 1))
    at = row.setString(at + WIDE, end.reference === reference ? '' : end.reference)
  }
  return at
}

function readOrigins(row: SpillRow, at: number, candidate: Candidate): number {
  const next = (): string => {
    const text = row.string(at)
    at += stringBytes(text)
    return text
  }
  candidate.readGroup = next()
  candidate.reference = next()
  const suffix = next()
  const ends = new Array<End>(row.int(at))
  at += 4
  for (let i = 0; i < ends.length; i++) {
    const place = row.double(at)
    at += WIDE
    ends[i] = {
      reference: next() || candidate.reference,
      fivePrime: Math.floor(place / 2),
      strand: place % 2 ? '-' : '+',
    }
  }
  candidate.key = new DedupKey(ends, suffix)
  return at
}

function offsetOf({ id, mateIndex, order }: Candidate): number {
  return (mateIndex ?? id) - order
}

function widthOf(candidate: Candidate): number {
  const { score } = candidate
  const isNarrow =
    isInt32(offsetOf(candidate)) &&
    (typeof score === 'number' ? isInt32(score) : score.every(isInt32))
  return isNarrow ? NARROW : WIDE
}

function isInt32(value: number): boolean {
  return (value | 0) === value
}

function writeScore(row: SpillRow, at: number, score: Score, width: number): number {
  if (typeof score === 'number') writeNumber(row, at, score, width)
  else for (let i = 0; i < score.length; i++) writeNumber(row, at + width * i, score[i], width)
  return at + width * lengthOf(score)
}

function readScore(row: SpillRow, at: number, length: number, width: number): Score {
  if (length === 1) return readNumber(row, at, width)
  const parts = new Array<number>(length)
  for (let i = 0; i < length; i++) parts[i] = readNumber(row, at + width * i, width)
  return parts
}

function writeNumber(row: SpillRow, at: number, value: number, width: number): void {
  if (width === WIDE) row.setDouble(at, value)
  else row.setInt(at, value)
}

function readNumber(row: SpillRow, at: number, width: number): number {
  return width === WIDE ? row.double(at) : row.int(at)
}

function lengthOf(score: Score): number {
  return typeof score === 'number' ? 1 : score.length
}

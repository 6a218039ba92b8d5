// Stores a candidate as a row. Most have one small number for a score and no extras, so the parts
// that are rarely needed are left out unless a `CandidateTrait` bit says that they are there.
import type { Candidate } from '../../model/candidate.js'
import { DedupKey, type End } from '../../model/key.js'
import { type Score, UMI_STRANDS } from '../../model/lines.js'
import type { TemplateKind } from '../../model/template.js'
import { FieldCursor } from '../../spill/field-cursor.js'
import type { SpillRow } from '../../spill/spill-row.js'

const KINDS: readonly TemplateKind[] = ['pair', 'unmated', 'lone']
const NO_TIE_BREAKS: readonly Score[] = []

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

/**
 * A row's extras are the set's ID, the UMI, the tie-breaks and the score of --compare. These are the
 * bits of the integer in them that gives the UMI's length and strand, and the number of scores.
 */
const enum Sizes {
  UmiLengthPlusOne = 0x3ff,
  StrandShift = 10,
  HasOtherScore = 0x1000,
  TieBreakCountShift = 13,
}

const fields = new FieldCursor()

export function candidateBytes(candidate: Candidate): number {
  return writeCandidate(undefined, candidate)
}

/** Writes from `at` on in the row's payload, and returns where it ends. Without a row it only measures. */
export function writeCandidate(row: SpillRow | undefined, candidate: Candidate, at = 0): number {
  const { kind, order, score, pixel, key, mateIndex, umi, tieBreaks, otherScore } = candidate
  const offset = (mateIndex ?? candidate.id) - order
  const isWide =
    !isInt32(offset) || !(typeof score === 'number' ? isInt32(score) : score.every(isInt32))
  const hasExtras =
    umi !== undefined ||
    tieBreaks.length > 0 ||
    otherScore !== undefined ||
    candidate.setId !== order
  const traits =
    (kind === 'pair' ? 0 : KINDS.indexOf(kind)) |
    (candidate.hasFailedQc ? CandidateTrait.FailedQc : 0) |
    (candidate.isReversed ? CandidateTrait.IsReversed : 0) |
    (candidate.wasFlagged ? CandidateTrait.WasFlagged : 0) |
    (pixel ? CandidateTrait.HasPixel : 0) |
    (hasExtras ? CandidateTrait.HasExtras : 0) |
    (mateIndex === undefined ? 0 : CandidateTrait.HasMate) |
    (key ? CandidateTrait.HasOrigins : 0) |
    (isWide ? CandidateTrait.IsWide : 0) |
    ((lengthOf(score) - 1) << CandidateTrait.ScoreLengthShift) |
    (candidate.libraryId << CandidateTrait.LibraryShift)
  fields.open(row, at).putDouble(order).putInt(traits)
  if (isWide) fields.putDouble(offset)
  else fields.putInt(offset)
  writeScore(score, isWide)
  if (pixel) fields.putInt(pixel.tile).putInt(pixel.x).putInt(pixel.y).putInt(pixel.group)
  if (hasExtras) writeExtras(candidate)
  if (key) {
    fields.putString(candidate.readGroup).putString(candidate.reference)
    writeKey(key, candidate.reference)
  }
  return fields.putText(candidate.name).at
}

export function readCandidate(row: SpillRow): Candidate {
  const order = fields.open(row).double()
  const traits = fields.int()
  const isWide = (traits & CandidateTrait.IsWide) !== 0
  const other = order + (isWide ? fields.double() : fields.int())
  const candidate: Candidate = {
    kind: KINDS[traits & CandidateTrait.Kind],
    libraryId: traits >>> CandidateTrait.LibraryShift,
    hasFailedQc: (traits & CandidateTrait.FailedQc) !== 0,
    isReversed: (traits & CandidateTrait.IsReversed) !== 0,
    wasFlagged: (traits & CandidateTrait.WasFlagged) !== 0,
    score: readScore(1 + ((traits >> CandidateTrait.ScoreLengthShift) & 0b11), isWide),
    tieBreaks: NO_TIE_BREAKS,
    otherScore: undefined,
    order,
    id: traits & CandidateTrait.HasMate ? order : other,
    mateIndex: traits & CandidateTrait.HasMate ? other : undefined,
    setId: order,
    pixel:
      traits & CandidateTrait.HasPixel
        ? { tile: fields.int(), x: fields.int(), y: fields.int(), group: fields.int() }
        : undefined,
    umi: undefined,
    strand: undefined,
    umiCount: 0,
    name: '',
    key: undefined,
    readGroup: '',
    reference: '',
  }
  if (traits & CandidateTrait.HasExtras) readExtras(candidate)
  if (traits & CandidateTrait.HasOrigins) {
    candidate.readGroup = fields.string()
    candidate.reference = fields.string()
    candidate.key = readKey(candidate.reference)
  }
  if (fields.at < row.size) candidate.name = row.text(fields.at)
  return candidate
}

function writeExtras({ setId, umi, strand, umiCount, tieBreaks, otherScore }: Candidate): void {
  const sizes =
    (umi === undefined ? 0 : umi.length + 1) |
    (UMI_STRANDS.indexOf(strand) << Sizes.StrandShift) |
    (otherScore === undefined ? 0 : Sizes.HasOtherScore) |
    (tieBreaks.length << Sizes.TieBreakCountShift)
  fields
    .putInt(setId)
    .putInt(umiCount)
    .putInt(sizes)
    .putText(umi ?? '')
  for (const score of otherScore === undefined ? tieBreaks : [...tieBreaks, otherScore]) {
    fields.putInt(lengthOf(score))
    writeScore(score, true)
  }
}

function readExtras(candidate: Candidate): void {
  candidate.setId = fields.int() >>> 0
  candidate.umiCount = fields.int() >>> 0
  const sizes = fields.int()
  const umiLength = (sizes & Sizes.UmiLengthPlusOne) - 1
  candidate.strand = UMI_STRANDS[(sizes >> Sizes.StrandShift) & 0b11]
  if (umiLength >= 0) candidate.umi = fields.text(umiLength)
  for (let left = sizes >>> Sizes.TieBreakCountShift; left > 0; left--) {
    candidate.tieBreaks = [...candidate.tieBreaks, readScore(fields.int(), true)]
  }
  if (sizes & Sizes.HasOtherScore) candidate.otherScore = readScore(fields.int(), true)
}

/**
 * Each end is stored as its reference, which is empty if it is the `usual` one, and then as twice its
 * position, plus 1 on the reverse strand.
 */
function writeKey({ ends, suffix, ownEndKeys }: DedupKey, usual: string): void {
  fields.putInt(ends.length)
  for (const end of ends) {
    fields.putString(end.reference === usual ? '' : end.reference)
    fields.putDouble(2 * end.fivePrime + (end.strand === '+' ? 0 : 1))
  }
  fields.putString(suffix).putInt(ownEndKeys?.length ?? -1)
  ownEndKeys?.forEach((endKey) => writeKey(endKey, usual))
}

function readKey(usual: string): DedupKey {
  const ends = new Array<End>(fields.int())
  for (let i = 0; i < ends.length; i++) {
    const reference = fields.string() || usual
    const place = fields.double()
    ends[i] = { reference, fivePrime: Math.floor(place / 2), strand: place % 2 ? '-' : '+' }
  }
  const key = new DedupKey(ends, fields.string())
  const length = fields.int()
  if (length >= 0) key.ownEndKeys = Array.from({ length }, () => readKey(usual))
  return key
}

function writeScore(score: Score, isWide: boolean): void {
  if (typeof score !== 'number') for (const part of score) writeScore(part, isWide)
  else if (isWide) fields.putDouble(score)
  else fields.putInt(score)
}

function readScore(length: number, isWide: boolean): Score {
  if (length === 1) return isWide ? fields.double() : fields.int()
  const parts = new Array<number>(length)
  for (let i = 0; i < length; i++) parts[i] = isWide ? fields.double() : fields.int()
  return parts
}

function isInt32(value: number): boolean {
  return (value | 0) === value
}

function lengthOf(score: Score): number {
  return typeof score === 'number' ? 1 : score.length
}

// The types that the rules work on, independent of any file format. An Alignment is one record, a
// Template the records of one name, a Candidate a template as it competes in its set, and a Verdict
// what became of it. step.ts says what a stage may do with those. lines.ts and plugin.ts are the
// shapes that users see.
import type { Fingerprint } from '../util/fingerprint.js'
import type { Edit, TagChanges } from './edit.js'
import { Flag } from './flags.js'
import type { ReadGroup } from './header.js'
import type { AlignmentLine, Annotation, OtherFields, Pixel, SamFields } from './lines.js'

/** One record of SAM, BAM or NDJSON. Its fields are decoded only when they are read. */
export interface Alignment extends Readonly<SamFields>, Readonly<Annotation> {
  readonly index: number
  /** The name without the ending that tells mates apart, such as /1 (rule 1). */
  readonly templateName: string
  /** RNAME, or the name that it is an alias of. */
  readonly reference: string
  readonly readGroup: ReadGroup
  readonly pixel: Pixel | undefined

  /** Whether RNAME, POS and CIGAR are all given. samtools treats any other record as unmapped. */
  readonly isPlaced: boolean
  readonly leadingClip: number
  readonly referenceLength: number
  readonly trailingClip: number
  readonly qualitySum: number
  /** The sum of the base qualities of 15 and up, by which Picard scores (rule 5). */
  readonly highQualitySum: number

  readonly otherFields: OtherFields | undefined

  /** What has changed since the record was read. Its fields already show those changes. */
  readonly edit: Edit | undefined

  annotate(annotation: Annotation): void
  change(edit: Edit): void
  /** Short for `change({ tags: changes })`. */
  changeTags(changes: TagChanges): void
  /** Decodes all the fields into a plain object. */
  toLine(): AlignmentLine
  /** As `tags`, but quicker, since the tags of other names may be left out. */
  tagsNamed(name: string): SamFields['tags']
  /** The SAM type of a tag, such as `A` or `B:C`, if the record has it. */
  tagType(name: string): string | undefined
  /** Sets `name` to the fingerprint of read group and templateName. */
  hashName(name: Fingerprint): void
  /**
   * Adds the positions of this record and its mate to the hash `name`. Two mates that point at each
   * other add the same value.
   */
  hashMatePositions(name: Fingerprint): void
}

/** A primary, mapped record. */
export interface ReadAlignment extends Alignment {
  readonly fivePrime: number
}

const PHRED_OFFSET = 33
const BOTH_SEGMENTS = Flag.First | Flag.Last
const MIDDLE_SEGMENT = Flag.Paired | BOTH_SEGMENTS

export function isSecondaryOrSupplementary(flag: number): boolean {
  return (flag & (Flag.Secondary | Flag.Supplementary)) !== 0
}

export function isMiddleSegment(flag: number): boolean {
  return (flag & MIDDLE_SEGMENT) === MIDDLE_SEGMENT
}

/**
 * False for secondary and supplementary records and middle segments. Those do not affect their
 * template's verdict, but inherit it (rules 8 and 9).
 */
export function isPrimary(flag: number): boolean {
  return !isSecondaryOrSupplementary(flag) && !isMiddleSegment(flag)
}

/** Two primaries of one name can be mates, unless both say that they are read 1, or both read 2. */
export function canBeMates(flag: number, otherFlag: number): boolean {
  return (flag & otherFlag & BOTH_SEGMENTS) === 0
}

/** Sets `key` to a hash that is equal for two mates: of their name and both their positions. */
export function hashPair(record: Alignment, key: Fingerprint): Fingerprint {
  record.hashName(key)
  record.hashMatePositions(key)
  return key
}

export function hasMappedMate(flag: number): boolean {
  return (flag & (Flag.Paired | Flag.MateUnmapped)) === Flag.Paired
}

export function isRead(alignment: Alignment): alignment is ReadAlignment {
  const { flag, fivePrime } = alignment
  return fivePrime !== null && !(flag & Flag.Unmapped) && isPrimary(flag)
}

/** The last position that a record covers; `null` if it is unmapped. */
export function endOf(
  alignment: Pick<Alignment, 'flag' | 'isPlaced' | 'pos' | 'referenceLength'>,
): number | null {
  const isMapped = alignment.isPlaced && !(alignment.flag & Flag.Unmapped)
  return isMapped ? alignment.pos + alignment.referenceLength - 1 : null
}

/** The value of `totalQuality`. annotate-5p sets it, and it follows any later change of QUAL. */
export function totalQualityOf(alignment: Alignment): number {
  return alignment.qualitySum
}

/** The sum of the qualities in a QUAL field that are at least `lowest` (rule 5). */
export function sumOfQualities(qual: string, lowest: number): number {
  let sum = 0
  for (let i = 0; i < qual.length && qual !== '*'; i++) {
    const quality = qual.charCodeAt(i) - PHRED_OFFSET
    if (quality >= lowest) sum += quality
  }
  return sum
}

import type { Fingerprint } from './fingerprint.js'
import { Flag } from './flags.js'
import type { ReadGroup } from './header.js'
import type { Annotation, Read } from './lines.js'
import type { LineSink } from './sink.js'

/** One record of SAM, BAM or NDJSON. Each format decodes what is asked for and no more. */
export interface Alignment extends Readonly<Annotation> {
  readonly index: number
  readonly flag: number
  readonly rname: string
  /** 64 bits that stand for `rname` among the records of one input. */
  readonly referenceLow: number
  readonly referenceHigh: number
  readonly pos: number
  /** The name without the /1 or /2 of a paired read. */
  readonly stem: string
  /** The bytes that hold the record, and where in them its name's tile, x and y start, if it has those. */
  readonly bytes: Uint8Array
  readonly tileStart: number | undefined
  readonly readGroup: ReadGroup

  /** Whether RNAME, POS and CIGAR are all given. samtools takes any other record for unmapped. */
  readonly isPlaced: boolean
  readonly leadingClip: number
  readonly referenceLength: number
  readonly trailingClip: number
  readonly qualitySum: number

  /** The record as a plugin sees it. */
  readonly view: Read

  annotate(annotation: Annotation): void
  /** Sets `name` to the fingerprint of read group and stem. */
  identify(name: Fingerprint): void

  /** A copy that outlives the record's batch, one byte to a character. */
  pack(): string
  /** Revives what `pack` made of any record of the same input. */
  unpack(packed: string): Alignment
  /** Appends the record's line in the wire format, without a newline. */
  writeLine(out: LineSink): void
}

/** A primary, mapped record. */
export interface ReadAlignment extends Alignment {
  readonly fivePrime: number
}

const BOTH_SEGMENTS = Flag.First | Flag.Last
const MIDDLE_SEGMENT = Flag.Paired | BOTH_SEGMENTS

export function isSecondaryOrSupplementary(flag: number): boolean {
  return (flag & (Flag.Secondary | Flag.Supplementary)) !== 0
}

export function isMiddleSegment(flag: number): boolean {
  return (flag & MIDDLE_SEGMENT) === MIDDLE_SEGMENT
}

/** A record that has no say in its template's verdict, and only shares it (rules 8 and 9). */
export function isFollower(flag: number): boolean {
  return isSecondaryOrSupplementary(flag) || isMiddleSegment(flag)
}

/** Two primaries of one name are mates, unless both claim the same end of the fragment. */
export function canBeMates(flag: number, otherFlag: number): boolean {
  return (flag & otherFlag & BOTH_SEGMENTS) === 0
}

export function hasMappedMate(flag: number): boolean {
  return (flag & (Flag.Paired | Flag.MateUnmapped)) === Flag.Paired
}

export function isRead(alignment: Alignment): alignment is ReadAlignment {
  const { flag, fivePrime } = alignment
  return fivePrime !== null && !(flag & Flag.Unmapped) && !isFollower(flag)
}

/** The last position that a record covers; `null` if it is unmapped. */
export function endOf(
  alignment: Pick<Alignment, 'flag' | 'isPlaced' | 'pos' | 'referenceLength'>,
): number | null {
  const isMapped = alignment.isPlaced && !(alignment.flag & Flag.Unmapped)
  return isMapped ? alignment.pos + alignment.referenceLength - 1 : null
}

import type { Pixel, Score, Umi } from './lines.js'
import type { Kind } from './template.js'

/** `group` stands for a template's read group and the strand of its read 1. */
export interface Spot extends Omit<Pixel, 'hasUmi'> {
  group: number
}

/** A template cut down to what decides its fate. */
export interface Candidate {
  kind: Kind
  libraryId: number
  hasFailedQc: boolean
  score: Score
  tieBreaks: readonly Score[]
  /** The index of its first read. */
  order: number
  /** Whatever else is needed to find its records again. */
  handle: number
  /** The index that names its set in DI, should it survive. */
  setId: number
  /** Only where optical duplicates are looked for. */
  spot: Spot | undefined
  /** One byte to a character. */
  umi: string | undefined
  strand: Umi['strand']
  /** How many templates of its set have its UMI, once that is known. */
  umiCount: number
  /** As JSON; empty where nobody will ask. */
  name: string
}

/** A step of rules 4 and 13. A number stands for that tie-break, from 0. */
export type Step = 'failed QC' | 'UMI count' | 'score' | number | 'input order'

/** Is given one set after another: its members, then the ends that lie at its key, then `close`. */
export interface SetHandler {
  add(member: Candidate): void
  /** A pair or an unmated read has this end (rule 6). `owner` is given where names are wanted. */
  addEnd(umi: string | undefined, owner: Candidate | undefined): void
  close(): void
}

/** `FirstTieBreak` is followed by a bit for each of the others. */
export const enum Differs {
  Score = 1,
  FirstPartOfScore = 2,
  FirstTieBreak = 4,
}

/** A set, a molecule or an optical cluster whose survivor is known. */
export interface SettledSet {
  readonly size: number
  readonly pairs: number
  readonly best: Candidate
  /** Whether it is of lone reads that all lose to a pair or an unmated read (rule 6). */
  readonly isBeaten: boolean
  /** What its duplicates lost to, where that is known. */
  readonly winner: Candidate | undefined
  /** The step that put the best before the second best. */
  readonly decidedBy: Step | undefined
  /** Bits for what is not equal in all its members: see Differs. */
  readonly differences: number
  forEach(visit: (member: Candidate, isDuplicate: boolean, isOptical: boolean) => void): void
}

/** One UMI of a set, and the one through which it joined its molecule. */
export interface UmiLink {
  umi: string
  count: number
  joined: string | undefined
}

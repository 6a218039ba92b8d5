import type { DedupKey } from './key.js'
import type { Pixel, Score, Umi } from './lines.js'
import type { TemplateKind } from './template.js'
import type { Verdict } from './verdict.js'

/** A place on the flow cell. Only pixels with one `group` and one tile can be optical duplicates. */
export interface GroupedPixel extends Omit<Pixel, 'hasUmi'> {
  group: number
}

/** The facts about a template that are needed to decide its verdict. */
export interface Candidate {
  kind: TemplateKind
  libraryId: number
  hasFailedQc: boolean
  /** Whether read 1 is on the reverse strand, and whether the input flags it as a duplicate. */
  isReversed: boolean
  wasFlagged: boolean
  score: Score
  tieBreaks: readonly Score[]
  /** Its score under --compare, which decides nothing. */
  otherScore: Score | undefined
  /** The index of its first read. */
  order: number
  /** Finds its template again: `order` in a replay, and the number of its line on lines. */
  id: number
  /** In a replay, the index of the template's other primary record, if it has two. */
  mateIndex: number | undefined
  /** The record index that becomes the set's DI tag if this template survives. */
  setId: number
  /** Set only if the run looks for optical duplicates. */
  pixel: GroupedPixel | undefined
  /** The UMI's bytes as a Latin-1 string, one character per byte. */
  umi: string | undefined
  strand: Umi['strand']
  /** How many templates of its set have its UMI, once that is known. */
  umiCount: number
  /** Its name as JSON. Empty unless a step has `needsNames`. */
  name: string
  /** These three are set if a step has `needsOrigins`. `reference` is that of its first end. */
  key: DedupKey | undefined
  readGroup: string
  reference: string
}

export function isSameCandidate(a: Candidate, b: Candidate): boolean {
  return a.id === b.id
}

/**
 * What can decide between two templates (rules 4 and 13). A number is the 0-based index of a
 * tie-break.
 */
export type Criterion = 'failed QC' | 'UMI count' | 'score' | number | 'input order'

/**
 * Receives the sets one at a time. For each set, the caller calls `add` for every member, then
 * `addEnd` for every pair or unmated read that has an end key equal to the set's key, then `close`.
 */
export interface SetHandler {
  add(member: Candidate): void
  /**
   * Reports that a pair or an unmated read has an end at this set's key (rule 6). `owner` is that
   * template, and is passed only if the run keeps read names.
   */
  addEnd(umi: string | undefined, owner: Candidate | undefined): void
  /** If the set is only a part of a molecule, `molecule` is that molecule's ID. */
  close(molecule?: number): void
}

/** The members of one set, each with a sort key of two numbers. The list is reused for each set. */
export interface Members {
  readonly size: number
  add(member: Candidate, major?: number, minor?: number): void
  /** Adds a member under a key that sorts by tile, x and y, as optical clustering needs. */
  addByPixel(member: Candidate): void
  /** Visits the members in the order of their keys. None may be added afterwards, until `clear`. */
  forEach(visit: (member: Candidate, place: number, major: number) => void): void
  /**
   * Groups the members by `major`. For each group, calls `add` with every member and then `close`.
   * The list is empty afterwards.
   */
  split(add: (member: Candidate) => void, close: (major: number) => void): void
  clear(): void
}

/** Bits for what differs between the members of a set. Each further tie-break has the next bit. */
export const enum Differs {
  Score = 1,
  FirstPartOfScore = 2,
  OtherScore = 4,
  FirstTieBreak = 8,
}

/** A set, a molecule or an optical cluster whose members have been ranked. */
export interface RankedSet {
  readonly size: number
  readonly pairs: number
  readonly best: Candidate
  /** The molecule ID that was passed to `SetHandler.close`. */
  readonly molecule: number | undefined
  /** Whether its members are lone reads that all lose to a pair or an unmated read (rule 6). */
  readonly losesToPair: boolean
  /** The template that the set's duplicates lost to, if known. */
  readonly winner: Candidate | undefined
  /** The criterion by which the best member beat the second best. */
  readonly decidedBy: Criterion | undefined
  /** The survivors, if a pick has chosen them. */
  readonly picked: readonly Candidate[] | undefined
  readonly isOmitted: boolean
  /** A bit mask of `Differs` values. */
  readonly differences: number
  /** Up to `limit` members, the best first. `beats` stands in for the run's own ranking. */
  ranked(limit: number, beats?: (a: Candidate, b: Candidate) => boolean): Candidate[]
  /** Makes these members the survivors in place of the best. The others lose to the first of them. */
  keep(survivors: readonly Candidate[]): void
  /** Leaves all the set's templates out of the output, even under --mark. */
  omit(): void
  forEach(visit: (member: Candidate, verdict: Verdict) => void): void
}

/** One UMI of a set, and the UMI through which it joined its molecule. */
export interface UmiLink {
  umi: string
  count: number
  joined: string | undefined
}

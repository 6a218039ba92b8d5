import type { Message, Tie } from '../../formats/message.js'
import type { Score } from '../../model/lines.js'
import type { Template } from '../../model/template.js'
import type { Candidate } from './candidate.js'
import type { Verdict } from './duplicate-set.js'

export interface LedgerSettings {
  mark: boolean
  tagDuplicates: boolean
}

/** Keeps verdicts until all are in, then hands them on in the input's order. */
export interface Ledger {
  /** Whether verdicts must name their winners. */
  readonly needsNames: boolean
  /** Final once `close` has run to its end. */
  readonly duplicateRecords: number
  /** Notes a template, and returns its candidate's handle. */
  enter(template: Template, score: Score | null): number
  tie?(tie: Tie): void
  /** A candidate that gets no verdict is the only one of its set, and survives. */
  record(member: Candidate, verdict: Verdict): void
  close(): Iterable<Message>
}

/**
 * DS and DI, which go on the reads of pairs that share a set, as in Picard. A BAM integer has 32
 * bits, so DI wraps there.
 */
export function setTagsOf(
  member: Candidate,
  { setSize, winner }: Verdict,
): [size: number, id: number] {
  return member.kind === 'pair' && setSize > 1 ? [setSize, winner!.order % 2 ** 32] : [0, 0]
}

import type { Score, Umi } from '../../model/lines.js'
import type { Template } from '../../model/template.js'
import type { Message, Tie } from './message.js'

export interface VerdictSettings {
  mark: boolean
  tagDuplicates: boolean
  tagMolecules?: boolean
}

/** How a store finds a template again. */
export interface Entry {
  /** The index of its first read. */
  order: number
  /** What `enter` returned. */
  handle: number
}

export interface Verdict {
  isDuplicate: boolean
  isOptical: boolean
  setSize: number
  /** The name of the template that a duplicate lost to, as JSON. Empty unless the store needs names. */
  winnerName: string
  /** DI, for the reads of a pair that shares its set. DS is then `setSize`. */
  setId: number | undefined
  /** The number in MI, and the duplex strand that follows it. */
  molecule: number
  strand: Umi['strand']
}

/** Keeps verdicts until all are in, then hands them on in the input's order. */
export interface VerdictStore {
  /** Whether verdicts must name their winners. */
  readonly needsNames: boolean
  /** Final once `close` has run to its end. */
  readonly duplicateRecords: number
  /** Notes a template, and returns its handle. */
  enter(template: Template, score: Score | null): number
  tie?(tie: Tie): void
  /**
   * A template that gets no verdict survives, alone in its set or in none. With `tagMolecules`
   * every member of a set gets one, and the MI of any other template is the index of its first record.
   */
  record(entry: Entry, verdict: Verdict): void
  close(): Iterable<Message> | AsyncIterable<Message>
}

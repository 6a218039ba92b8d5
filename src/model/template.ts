import {
  type Alignment,
  hasMappedMate,
  isFollower,
  isRead,
  type ReadAlignment,
} from './alignment.js'
import type { Library } from './header.js'
import type { DedupKey, PositionKey } from './key.js'
import type { OtherFields, Umi } from './lines.js'

export type Kind = 'pair' | 'lone' | 'unmated' | 'readless'

/** The records of one name. In a run that replays its input, only the primaries. */
export interface Template {
  readonly qname: string
  readonly alignments: readonly Alignment[]
  readonly reads: readonly ReadAlignment[]
  /** From dedup-key on. */
  readonly library: Library | undefined
  /** From dedup-key on; `null` if it is in no set. */
  readonly key: DedupKey | null
  /** `undefined` where nobody looked for one, and `null` where none was found. */
  readonly umi: Umi | null | undefined
  /** Whether its line came with a `score`. */
  readonly hasScore: boolean
  readonly otherFields: OtherFields | undefined

  /** Without `umi`, one that the template came with stays. */
  assign(library: Library, key: PositionKey | null, umi?: Umi | null): void
}

export function readsOf(alignments: readonly Alignment[]): readonly ReadAlignment[] {
  return alignments.every(isRead) ? alignments : alignments.filter(isRead)
}

/** Rules 3 and 7. */
export function kindOf({ reads, alignments }: Template): Kind {
  if (reads.length !== 1) return reads.length === 0 ? 'readless' : 'pair'
  const [read] = reads
  const isMatePresent = alignments.some((other) => other !== read && !isFollower(other.flag))
  return hasMappedMate(read.flag) && !isMatePresent ? 'unmated' : 'lone'
}

import type { DedupKey } from '../../model/key.js'
import type { Budget } from '../../spill/budget.js'
import { FilteredSpool } from '../../spill/filtered-spool.js'
import { Sorter } from '../../spill/sorter.js'
import { Fingerprint } from '../../util/fingerprint.js'
import {
  type Candidate,
  candidateBytes,
  isEndRow,
  readCandidate,
  writeCandidate,
} from './candidate.js'
import { DuplicateSet } from './duplicate-set.js'

const fingerprint = new Fingerprint()

/** The fingerprint of a set. It is valid until the next call. */
export function setOf(libraryId: number, key: DedupKey): Fingerprint {
  key.addTo(fingerprint.reset().add(libraryId))
  return fingerprint
}

/** Sorts candidates into sets by library and key (rules 4, 6 and 7). */
export class Sets {
  count = 0
  private readonly rows: Sorter
  /** The ends of pairs and unmated reads. Only those where a lone read lies are ever sorted. */
  private readonly ends: FilteredSpool

  constructor(private readonly budget: Budget) {
    this.rows = new Sorter(budget.share(5 / 8))
    this.ends = new FilteredSpool(budget.share(2 / 8), false)
  }

  enter(candidate: Candidate, key: DedupKey): void {
    const { kind, libraryId } = candidate
    if (kind !== 'unmated') {
      const { major, minor } = setOf(libraryId, key)
      writeCandidate(this.rows.add(major, minor, candidateBytes(candidate)), candidate)
      this.count++
      if (kind === 'lone') return this.ends.want(major)
    }
    for (let end = 0; end < key.endCount; end++) {
      key.addEndTo(fingerprint.reset().add(libraryId), end)
      // An end says whose it is only where names are wanted.
      if (candidate.name === '') this.ends.addBrief(fingerprint)
      else writeCandidate(this.ends.add(fingerprint, candidateBytes(candidate)), candidate, true)
    }
  }

  /** Ends the entering, and visits each set with the two halves of its fingerprint. */
  settle(
    opticalDistance: number,
    visit: (set: DuplicateSet, major: number, minor: number) => void,
  ): void {
    this.ends.filterInto(this.rows, ({ major, minor }) => this.rows.add(major, minor, 0))
    const set = new DuplicateSet(this.budget.share(1 / 8), opticalDistance)
    const rows = this.rows.read()
    for (let hasRow = rows.next(); hasRow; set.clear()) {
      const { major, minor } = rows
      for (; hasRow && rows.major === major && rows.minor === minor; hasRow = rows.next()) {
        if (isEndRow(rows)) set.addEnd(rows.size > 0 ? readCandidate(rows) : undefined)
        else set.add(readCandidate(rows))
      }
      if (set.size > 0) visit(set, major, minor)
    }
    this.rows.close()
  }
}

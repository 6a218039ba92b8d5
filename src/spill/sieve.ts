import { BloomFilter } from './bloom-filter.js'
import type { Budget } from './budget.js'
import type { Row } from './row.js'
import type { Sorter } from './sorter.js'
import { Spool } from './spool.js'

const FILTER_BYTES_PER_KEY = 8

/**
 * Holds many rows of which few will be needed, and which ones is known only at the end. Storing and
 * sifting them is far cheaper than sorting them all. Keys are fingerprints.
 */
export class Sieve {
  private readonly rows: Spool
  private readonly wanted: Spool
  private wantedCount = 0

  constructor(private readonly budget: Budget) {
    this.rows = new Spool(budget.share(5 / 8))
    this.wanted = new Spool(budget.share(1 / 8))
  }

  add(major: number, minor: number, size: number): Row {
    return this.rows.add(major, minor, size)
  }

  want(major: number): void {
    this.wanted.add(major, 0, 0)
    this.wantedCount++
  }

  /** Adds the wanted rows to `sorter`, with a few others. */
  siftInto(sorter: Sorter): void {
    if (this.wantedCount > 0) {
      const size = Math.min(this.budget.bytes / 4, this.wantedCount * FILTER_BYTES_PER_KEY)
      const filter = new BloomFilter(size)
      for (const keys = this.wanted.read(); keys.next();) filter.add(keys.major)
      for (const rows = this.rows.read(); rows.next();) {
        if (filter.mayHave(rows.major)) sorter.addCopy(rows)
      }
    }
    this.wanted.close()
    this.rows.close()
  }
}

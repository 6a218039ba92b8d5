import type { Candidate } from '../../model/candidate.js'
import type { Verdict } from '../../model/verdict.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { readVerdict, writeVerdict } from './verdict-row.js'

type Place = Pick<Candidate, 'order' | 'handle'>

/** The minor key of a row. The major key is the handle of a pair. */
const enum Role {
  VerdictOfPair,
  /**
   * Two rows for each lone read that lost to the pair: its order and handle, and then its verdict.
   */
  LoneRead,
}

/**
 * A lone read may lose to a pair that is itself a duplicate, in a set that is settled at another
 * time. This class holds the lone read's verdict until the survivor and molecule of the pair's set
 * are known.
 */
export class BeatenReads {
  private readonly rows: Sorter

  constructor(budget: Budget) {
    this.rows = new Sorter(budget)
  }

  addPair({ handle, order }: Candidate, verdict: Verdict): void {
    if (!verdict.isDuplicate && verdict.molecule === order) return
    writeVerdict(this.rows, handle, Role.VerdictOfPair, verdict)
  }

  addLoneRead({ order, handle }: Candidate, verdict: Verdict, winner: Candidate): void {
    this.rows.add(winner.handle, Role.LoneRead, 16).setDouble(0, order).setDouble(8, handle)
    writeVerdict(this.rows, winner.handle, Role.LoneRead, verdict)
  }

  /**
   * Calls `take` for each lone read with its final verdict, and the handle of the pair that it
   * first lost to.
   */
  resolve(take: (loneRead: Place, verdict: Verdict, winnerHandle: number) => void): void {
    let pair: { handle: number; verdict: Verdict } | undefined
    for (const rows = this.rows.read(); rows.next();) {
      if (rows.minor === Role.VerdictOfPair) {
        pair = { handle: rows.major, verdict: readVerdict(rows) }
        continue
      }
      const place = { order: rows.double(0), handle: rows.double(8) }
      rows.next()
      const verdict = readVerdict(rows)
      if (pair?.handle === rows.major) {
        verdict.molecule = pair.verdict.molecule
        if (pair.verdict.isDuplicate) verdict.duplicateOf = pair.verdict.duplicateOf
      }
      take(place, verdict, rows.major)
    }
    this.rows.close()
  }
}

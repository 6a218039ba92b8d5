import type { SetHandler, RankedSet } from '../../model/candidate.js'
import type { Budget } from '../../spill/budget.js'
import { Spool } from '../../spill/spool.js'
import { candidateBytes, readCandidate, writeCandidate } from './candidate-row.js'

/** The fields of the row that comes before the members of a set. Its key is the set's fingerprint. */
const enum At {
  Size = 0,
  Molecule = 8, // NaN for none
  Bytes = 16,
}

/** Sets that wait until their templates have been read again. */
export class DeferredSets {
  private readonly rows: Spool

  constructor(budget: Budget) {
    this.rows = new Spool(budget)
  }

  add(set: RankedSet, major: number, minor: number): void {
    const { rows } = this
    rows
      .add(major, minor, At.Bytes)
      .setDouble(At.Size, set.size)
      .setDouble(At.Molecule, set.molecule ?? NaN)
    set.forEach((member) => writeCandidate(rows.add(0, 0, candidateBytes(member)), member))
  }

  /**
   * Passes the sets to `handler` in insertion order. `begin` first receives each set's fingerprint.
   */
  read(handler: SetHandler, begin: (major: number, minor: number) => void): void {
    for (const rows = this.rows.read(); rows.next();) {
      begin(rows.major, rows.minor)
      const molecule = rows.double(At.Molecule)
      for (let left = rows.double(At.Size); left > 0 && rows.next(); left--) {
        handler.add(readCandidate(rows))
      }
      handler.close(Number.isNaN(molecule) ? undefined : molecule)
    }
    this.rows.close()
  }
}

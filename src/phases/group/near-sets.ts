// Holds the rows whose keys have a tolerance, until it is known which sets join (rule 20).
//
// A key is a point in a plane, at its first and second position. All else in the key, hashed, gives
// the origin from which those are counted. So keys that differ in more than their positions lie far
// apart, and rows can be sorted by two numbers.
import type { Candidate } from '../../model/candidate.js'
import type { DedupKey } from '../../model/key.js'
import type { SetFingerprint } from '../../model/step.js'
import type { Steps } from '../../run/steps.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import type { RowSink } from '../../spill/spill-row.js'
import { Spool } from '../../spill/spool.js'
import { DedupError } from '../../util/errors.js'
import { Fingerprint } from '../../util/fingerprint.js'
import { candidateBytes, writeCandidate } from './candidate-row.js'
import { KeyWindow } from './key-window.js'

/** A row starts with these fields, and the candidate follows. */
const enum Field {
  Major = 0, // the two halves of the fingerprint of its own set
  Minor = 8,
  Tolerance = 16,
  Candidate = 20,
}

/** In `NearSets.redirects`, the low bit of a row's key. It sorts a join before the ends at its key. */
const enum Redirect {
  Join,
  End,
}

/** Takes the two halves of a set's fingerprint, and a row's payload. */
type AddToSet = (major: number, minor: number, payload: Uint8Array) => void

const origin = new Fingerprint()

/** Adds a member of the set with this fingerprint, on any thread. */
export function addNearMember(
  rows: RowSink,
  candidate: Candidate,
  key: DedupKey,
  { major, minor }: Fingerprint,
): void {
  const { ends, tolerance } = key
  key.addWithoutPositionsTo(origin.reset().add(candidate.libraryId))
  // The origin has 92 bits. Only 40 are in the major key, of which a Sorter radix-sorts the top 32.
  const first = Math.floor(origin.major / 256) + ends[0].fivePrime
  const second = (origin.major % 16) * 2 ** 48 + origin.minor + (ends[1]?.fivePrime ?? 0)
  const row = rows.add(first, second, Field.Candidate + candidateBytes(candidate))
  row.setDouble(Field.Major, major).setDouble(Field.Minor, minor).setInt(Field.Tolerance, tolerance)
  writeCandidate(row, candidate, Field.Candidate)
}

export class NearSets {
  readonly members: Sorter
  /** Maps each set that was taken in to the set that took it. `moveEnds` adds the ends of pairs. */
  private readonly redirects: Sorter

  /**
   * `budget` is that of the sets, which are empty while the window of keys uses it. The rows take a
   * little more, but only before the sets are decided, while the shares for that are unused.
   */
  constructor(
    private readonly budget: Budget,
    private readonly steps: Steps,
  ) {
    this.members = new Sorter(budget.share(1 / 4))
    this.redirects = new Sorter(budget.share(1 / 16))
  }

  /** Hands each member to `add`, under the fingerprint of its joined set. */
  moveMembers(add: AddToSet): void {
    if (this.members.isEmpty) return
    const joins = this.findJoins()
    const join = joins.read()
    let hasJoin = join.next()
    for (const row = this.members.read(); row.next();) {
      if (hasJoin && (join.major - row.major || join.minor - row.minor) < 0) hasJoin = join.next()
      const set = hasJoin && join.major === row.major && join.minor === row.minor ? join : row
      add(set.double(Field.Major), set.double(Field.Minor), row.payload(Field.Candidate))
    }
    joins.close()
    this.members.close()
  }

  /** Hands each end of a pair that `forEachEnd` gives to `add`, at the joined set that has its key. */
  async moveEnds(forEachEnd: (take: AddToSet) => Promise<void>, add: AddToSet): Promise<void> {
    const { redirects } = this
    if (redirects.isEmpty) return forEachEnd(add)
    await forEachEnd((major, minor, payload) => {
      redirects.add(major, 2 * minor + Redirect.End, payload.length).setBytes(payload)
    })
    let join: { from: SetFingerprint; to: SetFingerprint } | undefined
    for (const row = redirects.read(); row.next();) {
      let set = { major: row.major, minor: Math.floor(row.minor / 2) }
      if (row.minor % 2 === Redirect.Join) {
        join = { from: set, to: { major: row.double(Field.Major), minor: row.double(Field.Minor) } }
        continue
      }
      if (join?.from.major === set.major && join.from.minor === set.minor) set = join.to
      add(set.major, set.minor, row.payload())
    }
    redirects.close()
  }

  /** Returns a row for each key that is taken in, in the order of the members, with its new set. */
  private findJoins(): Spool {
    const { budget, steps, redirects } = this
    const joins = new Spool(budget.share(1 / 16))
    const rows = this.members.read()
    rows.next()
    const tolerance = rows.int(Field.Tolerance)
    const [rule] = steps.all('near')
    const window = new KeyWindow(rule, tolerance, budget.bytes, (key, taker) => {
      for (const row of [
        joins.add(key.first, key.second, Field.Tolerance),
        redirects.add(key.major, 2 * key.minor + Redirect.Join, Field.Tolerance),
      ]) {
        row.setDouble(Field.Major, taker.major).setDouble(Field.Minor, taker.minor)
      }
      rule.onJoin()
      for (const report of steps.reports) report.onSetsJoined?.(key, taker)
    })
    do {
      if (rows.int(Field.Tolerance) !== tolerance) {
        throw new DedupError(undefined, {
          cause: `some lines have the tolerance ${tolerance}, and others ${rows.int(Field.Tolerance)}`,
          remedy: 'Pass all the lines through one dedup-key.',
        })
      }
      window.add(rows.major, rows.minor, rows.double(Field.Major), rows.double(Field.Minor))
    } while (rows.next())
    window.close()
    return joins
  }
}

// A lone read may lose to a pair that is itself a duplicate, in a set that is decided at another
// time. Its verdict waits here until the survivor and molecule of the pair's set are known.
import type { Candidate } from '../../model/candidate.js'
import type { Verdict } from '../../model/verdict.js'
import type { Sorter } from '../../spill/sorter.js'
import type { RowSink } from '../../spill/spill-row.js'
import { readVerdict, writeVerdict } from '../edit/verdict-row.js'

/** The minor key of a row. The major key is the `id` of a pair. */
const enum LostRow {
  VerdictOfPair,
  /** Two rows for each lone read that lost to the pair: where it is, and then its verdict. */
  LoneRead,
}

export function addVerdictOfPair(rows: RowSink, { id, order }: Candidate, verdict: Verdict): void {
  if (!verdict.isDuplicate && verdict.molecule === order) return
  writeVerdict(rows, id, LostRow.VerdictOfPair, verdict)
}

export function addLoneReadThatLost(
  rows: RowSink,
  { id, mateIndex = -1 }: Candidate,
  verdict: Verdict,
  winner: Candidate,
): void {
  rows.add(winner.id, LostRow.LoneRead, 16).setDouble(0, id).setDouble(8, mateIndex)
  writeVerdict(rows, winner.id, LostRow.LoneRead, verdict)
}

/** Calls `take` for each lone read with its final verdict, and the pair that it first lost to. */
export function resolveLoneReads(
  lost: Sorter,
  take: (id: number, mateIndex: number | undefined, verdict: Verdict, winnerId: number) => void,
): void {
  let pair: { id: number; verdict: Verdict } | undefined
  for (const rows = lost.read(); rows.next();) {
    if (rows.minor === LostRow.VerdictOfPair) {
      pair = { id: rows.major, verdict: readVerdict(rows) }
      continue
    }
    const [id, mateIndex] = [rows.double(0), rows.double(8)]
    rows.next()
    const verdict = readVerdict(rows)
    if (pair?.id === rows.major) {
      verdict.molecule = pair.verdict.molecule
      if (pair.verdict.isDuplicate) verdict.duplicateOf = pair.verdict.duplicateOf
    }
    take(id, mateIndex < 0 ? undefined : mateIndex, verdict, rows.major)
  }
  lost.close()
}

import { type Verdict, verdictWithoutRival } from '../../model/verdict.js'
import type { Budgets } from '../../run/budgets.js'
import { MergeReader } from '../../spill/sorted-runs.js'
import { Sorter } from '../../spill/sorter.js'
import type { RowReader } from '../../spill/spill-row.js'
import { Outcome, RecordBits } from './record-bits.js'
import { Holds } from './record-rows.js'
import { readVerdict, writeVerdict } from './verdict-row.js'

/** Where the group phase leaves what it has decided. */
export interface Decisions {
  /** Whether it needs the verdicts of templates that are kept, and not only those of the others. */
  readonly keepsVerdicts: boolean
  record(id: number, mateIndex: number | undefined, verdict: Verdict): void
  /** For the rows that hold a LateEdit. */
  readonly lateEdits: Sorter
}

/**
 * What a replay has decided about each record. Flags and omissions are bits. Edits, and the full
 * verdicts that tag steps need, are rows. A record with no verdict row had no rival.
 */
export class RecordEdits implements Decisions {
  readonly bits: RecordBits
  /** The rows are in several lists, because those are complete at different times. */
  readonly earlyEdits: Sorter
  readonly lateEdits: Sorter
  readonly verdicts: Sorter
  private readonly nonPrimaryVerdicts: Sorter

  constructor(
    { verdicts: budget }: Budgets,
    readonly keepsVerdicts: boolean,
    mark: boolean,
  ) {
    this.bits = new RecordBits(mark)
    this.earlyEdits = new Sorter(budget.share(2 / 8))
    this.lateEdits = new Sorter(budget.share(1 / 8))
    this.verdicts = new Sorter(budget.share(4 / 8))
    this.nonPrimaryVerdicts = new Sorter(budget.share(1 / 8))
  }

  /** The stores that the first pass fills. */
  get lists(): Pick<RecordEdits, 'bits' | 'earlyEdits' | 'verdicts'> {
    return { bits: this.bits, earlyEdits: this.earlyEdits, verdicts: this.verdicts }
  }

  get hasEdits(): boolean {
    return !this.earlyEdits.isEmpty || !this.lateEdits.isEmpty
  }

  /** Makes a non-primary record share the verdict of the template with this index. */
  link(index: number, templateIndex: number): void {
    this.verdicts.add(templateIndex, Holds.Link, 8).setDouble(0, index)
  }

  record(index: number, mateIndex: number | undefined, verdict: Verdict): void {
    const { isDuplicate, isOptical, isOmitted } = verdict
    const outcome =
      (isDuplicate ? Outcome.Duplicate : 0) |
      (isOptical ? Outcome.Optical : 0) |
      (isOmitted ? Outcome.Omitted : 0)
    this.bits.add(index, outcome)
    if (this.keepsVerdicts) {
      // No tag uses `duplicateOf`, so it is not stored.
      writeVerdict(this.verdicts, index, Holds.VerdictOfPrimary, { ...verdict, duplicateOf: '' })
    }
    if (mateIndex !== undefined) this.record(mateIndex, undefined, verdict)
  }

  /** Copies each template's verdict to its non-primary records. Call it after the last verdict. */
  close(): void {
    let [templateIndex, verdict] = [-1, verdictWithoutRival(0, true)]
    for (const row = this.verdicts.read(); row.next();) {
      if (row.minor === Holds.VerdictOfPrimary) {
        templateIndex = row.major
        verdict = readVerdict(row)
        continue
      }
      const index = row.double(0)
      this.bits.add(index, this.bits.bitsAt(row.major) & Outcome.Any)
      if (!this.keepsVerdicts) continue
      const shared = templateIndex === row.major ? verdict : verdictWithoutRival(row.major, true)
      writeVerdict(this.nonPrimaryVerdicts, index, Holds.VerdictOfNonPrimary, shared)
    }
  }

  /** All the rows that the second pass needs, by record. */
  rows(): RowReader {
    const verdicts = this.keepsVerdicts ? [this.verdicts, this.nonPrimaryVerdicts] : []
    return new MergeReader(
      [this.earlyEdits, this.lateEdits, ...verdicts].map((list) => list.read()),
    )
  }
}

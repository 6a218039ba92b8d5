import { withRoom } from '../../io/buffer-pool.js'
import { Action } from '../../kernels/binding/abi.js'
import type { Candidate } from '../../model/candidate.js'
import { verdictWithoutRival, type Verdict } from '../../model/verdict.js'
import { Arena } from '../../spill/arena.js'
import { Bitset } from '../../spill/bitset.js'
import type { Budget } from '../../spill/budget.js'
import { MergeReader } from '../../spill/sorted-runs.js'
import { Sorter } from '../../spill/sorter.js'
import { copyRows, HEAD_BYTES, type RowSink, SpillRow } from '../../spill/spill-row.js'
import { Page } from '../../util/page.js'
import { readVerdict, writeVerdict } from '../group/verdict-row.js'
import type { ReplayJob } from '../read/store/replay-jobs.js'

/** A note is a row about one record. Its major key is the record's index, and its minor key one of these. */
export const enum Note {
  Dropped,
  /** The record is exempt from being a duplicate, even if its template is one. */
  Exempt,
  /** These two hold the verdict of the record's template. */
  VerdictOfPrimary,
  VerdictOfNonPrimary,
  /** Holds the index of a non-primary record that belongs to this record's template. */
  Link,
  /** Holds the first pass's tag changes, encoded as in formats/records/tag-changes.ts. */
  TagChanges,
  /** Holds a KeyNote. */
  Key,
}

const UNUSED_ROW = Object.assign(new SpillRow(), { page: Page.allocate(HEAD_BYTES) })

/**
 * The decisions of a replay, by record index. Dropped records and duplicates are stored in bit
 * sets. Full verdicts are stored as notes, and only if tag steps need them. A record with no
 * verdict note had no rival.
 */
export class ReplayVerdicts implements RowSink {
  duplicateRecords = 0
  hasTagChanges = false
  readonly dropped = new Bitset()
  private readonly exempt = new Bitset()
  private readonly duplicates = new Bitset()
  /**
   * The notes are in three lists, because they are complete at different times: after the first
   * pass, after the sets are settled, and after `close`.
   */
  private readonly firstPassNotes: Sorter
  private readonly verdictNotes: Sorter
  private readonly nonPrimaryNotes: Sorter
  private isClosed = false

  constructor(
    budget: Budget,
    private readonly keepsVerdicts: boolean,
  ) {
    this.firstPassNotes = new Sorter(budget.share(2 / 8))
    this.verdictNotes = new Sorter(budget.share(5 / 8))
    this.nonPrimaryNotes = new Sorter(budget.share(1 / 8))
  }

  /** Adds a note from the first pass. Returns the row for the caller to write its payload in. */
  add(index: number, note: Note, size: number): SpillRow {
    if (note === Note.Dropped || note === Note.Exempt) {
      ;(note === Note.Dropped ? this.dropped : this.exempt).add(index)
      return UNUSED_ROW
    }
    if (note === Note.TagChanges) this.hasTagChanges = true
    const notes = note === Note.VerdictOfPrimary ? this.verdictNotes : this.firstPassNotes
    return notes.add(index, note, size)
  }

  /** Adds the notes in a buffer of consecutive rows. */
  addNotes(rows: Uint8Array): void {
    copyRows(rows, this)
  }

  /** Makes a non-primary record share the verdict of the template with this index. */
  link(index: number, templateIndex: number): void {
    if (this.dropped.has(templateIndex)) this.dropped.add(index)
    else this.verdictNotes.add(templateIndex, Note.Link, 8).setDouble(0, index)
  }

  /** A candidate's `handle` is the index of its other primary record. */
  record({ order, handle }: Pick<Candidate, 'order' | 'handle'>, verdict: Verdict): void {
    // No tag uses `duplicateOf`, so it is not stored.
    if (verdict.duplicateOf !== '') verdict = { ...verdict, duplicateOf: '' }
    this.recordOne(order, verdict)
    if (handle !== order) this.recordOne(handle, verdict)
  }

  /** Copies each template's verdict to its non-primary records. Call it after the last verdict. */
  close(): void {
    let [templateIndex, verdict] = [-1, verdictWithoutRival(0, true)]
    for (const row = this.verdictNotes.read(); row.next();) {
      if (row.minor === Note.VerdictOfPrimary) {
        templateIndex = row.major
        verdict = readVerdict(row)
        continue
      }
      const index = row.double(0)
      if (this.duplicates.has(row.major)) this.addDuplicate(index)
      if (!this.keepsVerdicts) continue
      const shared = templateIndex === row.major ? verdict : verdictWithoutRival(row.major, true)
      writeVerdict(this.nonPrimaryNotes, index, Note.VerdictOfNonPrimary, shared)
    }
    this.isClosed = true
  }

  actionsOf(firstIndex: number, count: number, mark: boolean): Uint8Array {
    const actions = new Uint8Array(count)
    this.duplicates.mark(actions, firstIndex, mark ? Action.Duplicate : Action.Omit)
    for (let i = 0; i < count; i++) {
      if (actions[i] !== Action.Keep && this.exempt.has(firstIndex + i)) actions[i] = Action.Keep
    }
    this.dropped.mark(actions, firstIndex, Action.Omit)
    return actions
  }

  /**
   * Fills each job's `bytes` with the notes on that job's records. Verdict notes are included only
   * after `close`.
   */
  *withNotes(jobs: Iterable<ReplayJob>): Generator<ReplayJob> {
    const verdicts =
      this.isClosed && this.keepsVerdicts ? [this.verdictNotes, this.nonPrimaryNotes] : []
    const note = new MergeReader([this.firstPassNotes, ...verdicts].map((notes) => notes.read()))
    const notes = new Arena(Infinity, 0)
    let hasNote = note.next()
    for (const job of jobs) {
      notes.clear()
      for (; hasNote && note.major < job.firstIndex + job.count; hasNote = note.next()) {
        note.addTo(notes)
      }
      const bytes = withRoom(job.bytes, notes.used).subarray(0, notes.used)
      bytes.set(notes.rows)
      yield { ...job, bytes }
    }
  }

  private recordOne(index: number, verdict: Verdict): void {
    if (verdict.isDuplicate) this.addDuplicate(index)
    if (this.keepsVerdicts) writeVerdict(this.verdictNotes, index, Note.VerdictOfPrimary, verdict)
  }

  /**
   * The bit is set even for a exempt record, because `close` reads it to decide on the template's
   * non-primary records.
   */
  private addDuplicate(index: number): void {
    this.duplicates.add(index)
    if (!this.exempt.has(index)) this.duplicateRecords++
  }
}

// This folder holds data that may not fit in memory. The unit is a row (spill-row.ts). A Sorter gives rows
// back in the order of their keys, and a Spool in the order of adding. Both gather rows in an Arena
// until their Budget is used up, and then move them to a TempFile, in the form that their Storage
// defines. A Sorter writes them as sorted runs, and merges those when it is read (sorted-runs.ts).
import { Arena } from './arena.js'
import type { Budget } from './budget.js'
import { SORT_BYTES_PER_ROW, SortedArenaReader } from './sorted-arena-reader.js'
import { MergeReader, SortedRunReader, writeSortedRun } from './sorted-runs.js'
import { copyRows, rowBytes, type RowReader, type SpillRow } from './spill-row.js'
import { PLAIN, type SortedRun, type Storage } from './storage.js'
import type { TempFile } from './temp-file.js'

const SMALLEST_WINDOW = 16 * 1024
const LARGEST_WINDOW = 256 * 1024

/**
 * Sorts rows by key. Rows with equal keys stay in the order they were added. Past the budget it
 * becomes a merge sort in one temp file, which gives the same order.
 */
export class Sorter {
  private readonly arena: Arena
  private file: TempFile | undefined
  private runs: SortedRun[] = []

  constructor(
    private readonly budget: Budget,
    private readonly storage: Storage = PLAIN,
  ) {
    this.arena = new Arena(budget.bytes, SORT_BYTES_PER_ROW)
  }

  get isEmpty(): boolean {
    return this.arena.count === 0 && this.file === undefined
  }

  /** The caller fills in the payload through the returned cursor, before the next call. */
  add(major: number, minor: number, size: number): SpillRow {
    const { arena, storage, runs } = this
    if (!arena.hasRoomFor(size) || arena.used > storage.runBytes(runs.length)) this.spill()
    return arena.add(major, minor, size)
  }

  /** Adds many rows at once, laid out as in an arena. */
  addRows(rows: Uint8Array): void {
    if (this.arena.used > this.storage.runBytes(this.runs.length)) this.spill()
    if (!this.arena.tryAppend(rows)) copyRows(rows, this)
  }

  /** Call this after the last row is added. Only the latest reader is valid. */
  read(): RowReader {
    if (this.file === undefined) return new SortedArenaReader(this.arena)
    if (this.arena.count > 0) this.spill()
    const width = Math.max(
      2,
      Math.floor(this.arena.page.bytes.length / this.window(SMALLEST_WINDOW)),
    )
    while (this.runs.length > width) this.mergeRuns(this.file, width)
    return this.merge(this.file, this.runs)
  }

  /** Forgets all rows, and gives back the disk space. */
  clear(): void {
    this.arena.clear()
    if (this.file === undefined) return
    this.file.close()
    this.file = undefined
    this.runs = []
  }

  /** As `clear`, and frees the memory too. */
  close(): void {
    this.clear()
    this.arena.release()
  }

  private spill(): void {
    this.file ??= this.budget.openFile()
    this.runs.push(writeSortedRun(this.file, this.storage, new SortedArenaReader(this.arena)))
    this.arena.clear()
  }

  /**
   * Merges each group of `width` runs into one run. This is needed when memory cannot hold a read
   * buffer for every run.
   */
  private mergeRuns(file: TempFile, width: number): void {
    const { runs } = this
    this.file = this.budget.openFile()
    this.runs = []
    for (let i = 0; i < runs.length; i += width) {
      this.runs.push(
        writeSortedRun(this.file, this.storage, this.merge(file, runs.slice(i, i + width))),
      )
    }
    file.close()
  }

  /** The arena is empty by now, so its memory is divided into a read window for each run. */
  private merge(file: TempFile, runs: SortedRun[]): RowReader {
    const { bytes } = this.arena.page
    const size = this.window(Math.min(LARGEST_WINDOW, Math.floor(bytes.length / runs.length)))
    const windowAt = (start: number): Buffer =>
      start + size <= bytes.length ? bytes.subarray(start, start + size) : Buffer.allocUnsafe(size)
    return new MergeReader(
      runs.map((run, i) => new SortedRunReader(file, this.storage, run, windowAt(i * size))),
    )
  }

  private window(wanted: number): number {
    return Math.max(wanted, rowBytes(this.arena.largestPayload) + this.storage.slack)
  }
}

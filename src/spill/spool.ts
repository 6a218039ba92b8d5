import { Arena } from './arena.js'
import type { Budget } from './budget.js'
import { SortedRunReader } from './sorted-runs.js'
import { copyRows, ListReader, rowBytes, type RowReader, type SpillRow } from './spill-row.js'
import { PLAIN, type Storage } from './storage.js'
import type { TempFile } from './temp-file.js'

/** How much is read from the file at once. It is small enough to stay in the CPU's cache. */
const WINDOW_BYTES = 256 * 1024

/** Holds rows, on disk once they outgrow the budget, and gives them back in the order of adding. */
export class Spool {
  private readonly arena: Arena
  private file: TempFile | undefined
  /** The offset of the first row in `file`. */
  private start = 0

  constructor(
    private readonly budget: Budget,
    private readonly storage: Storage = PLAIN,
  ) {
    this.arena = new Arena(budget.bytes, 0)
  }

  /** The size of the rows, as they are stored. */
  get bytes(): number {
    return this.arena.used + (this.file ? this.file.end - this.start : 0)
  }

  /** The caller fills in the payload through the returned cursor, before the next call. */
  add(major: number, minor: number, size: number): SpillRow {
    const { arena, storage } = this
    if (!arena.hasRoomFor(size) || arena.used > storage.runBytes(0)) this.spill()
    return arena.add(major, minor, size)
  }

  /** Adds many rows at once, laid out as in an arena. */
  addRows(rows: Uint8Array): void {
    if (!this.arena.tryAppend(rows)) copyRows(rows, this)
  }

  /** Call this after the last row is added. Only the latest reader is valid. */
  read(): RowReader {
    if (this.file === undefined) return new ListReader(this.arena.rows)
    this.spill()
    const { file, storage } = this
    const { bytes } = this.arena.page
    const needed = rowBytes(this.arena.largestPayload) + storage.slack
    const window =
      needed <= bytes.length ? bytes.subarray(0, needed + WINDOW_BYTES) : Buffer.allocUnsafe(needed)
    return new SortedRunReader(file, storage, { start: this.start, end: file.end }, window)
  }

  /** Gives back the memory and the disk space. */
  close(): void {
    this.arena.release()
    this.file?.close()
  }

  private spill(): void {
    if (this.file === undefined) {
      this.file = this.budget.openFile()
      this.start = this.file.end
    }
    this.storage.append(this.file, this.arena.rows)
    this.arena.clear()
  }
}

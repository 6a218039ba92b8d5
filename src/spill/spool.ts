import { Arena, ArenaReader } from './arena.js'
import type { Budget } from './budget.js'
import { copyRows, type Row, type RowReader } from './row.js'
import { RunReader } from './runs.js'
import type { TempFile } from './temp-file.js'

/** Rows that come back in the order they were added: from memory, or past the budget from disk. */
export class Spool {
  private readonly arena: Arena
  private file: TempFile | undefined
  private start = 0

  constructor(private readonly budget: Budget) {
    this.arena = new Arena(budget.bytes, 0)
  }

  /** The caller fills in the payload through the returned cursor, before the next call. */
  add(major: number, minor: number, size: number): Row {
    if (!this.arena.hasRoomFor(size)) this.spill()
    return this.arena.add(major, minor, size)
  }

  /** Adds rows that lie one after another. */
  addRows(rows: Uint8Array): void {
    if (!this.arena.tryAppend(rows)) copyRows(rows, this)
  }

  /** Ends the adding. One reader is valid at a time. */
  read(): RowReader {
    if (this.file === undefined) return new ArenaReader(this.arena)
    this.spill()
    return new RunReader(
      this.file,
      { start: this.start, end: this.file.end },
      this.arena.page.bytes,
    )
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
    this.file.append(this.arena.page.bytes.subarray(0, this.arena.used))
    this.arena.clear()
  }
}

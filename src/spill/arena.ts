import { EMPTY_PAGE, Page } from '../util/page.js'
import {
  HEAD_BYTES,
  MAJOR_AT,
  MINOR_AT,
  rowBytes,
  rowBytesAt,
  SIZE_AT,
  SpillRow,
} from './spill-row.js'

const FIRST_CAPACITY = 16 * 1024
const MAX_CAPACITY = 2 ** 30

/** Rows in memory, one after another, up to a limit. */
export class Arena {
  page = EMPTY_PAGE
  /** The same memory as 32-bit words. Sorting keeps its lists there, after the last row. */
  words: Uint32Array = new Uint32Array(0)
  used = 0
  count = 0
  /** The lowest and the highest major key. */
  lowest = Infinity
  highest = -Infinity
  /** The size of the largest payload ever added, which `clear` does not reset. */
  largestPayload = 0
  private readonly cursor = new SpillRow()
  private readonly limit: number

  /** For each row, `sortBytes` bytes are kept free at the end of the page, for sorting. */
  constructor(
    limit: number,
    private readonly sortBytes: number,
  ) {
    this.limit = Math.min(limit, MAX_CAPACITY)
  }

  /** Always true for an empty arena, which accepts a row of any size. */
  hasRoomFor(size: number): boolean {
    return this.used === 0 || this.needed(size) <= this.limit
  }

  add(major: number, minor: number, size: number): SpillRow {
    if (this.needed(size) > this.page.bytes.length) this.grow(this.needed(size))
    const { view } = this.page
    view.setUint32(this.used + SIZE_AT, size, true)
    view.setFloat64(this.used + MAJOR_AT, major, true)
    view.setFloat64(this.used + MINOR_AT, minor, true)
    this.cursor.start = this.used
    this.used += rowBytes(size)
    this.register(major, size)
    return this.cursor
  }

  /** Adds many rows at once. Returns false, and adds none, if they might not all fit. */
  tryAppend(rows: Uint8Array): boolean {
    const needed = this.needed(rows.length) + Math.ceil(rows.length / HEAD_BYTES) * this.sortBytes
    if (needed > this.limit) return false
    if (needed > this.page.bytes.length) this.grow(needed)
    const { page, used } = this
    this.append(rows)
    for (let start = used; start < this.used; start += rowBytesAt(page, start)) {
      this.register(page.view.getFloat64(start + MAJOR_AT, true), page.word(start + SIZE_AT))
    }
    return true
  }

  /** Copies rows in, without checking the limit or counting them. An arena that is sorted needs `tryAppend`. */
  append(rows: Uint8Array): void {
    if (this.used + rows.length > this.page.bytes.length) this.grow(this.used + rows.length)
    this.page.bytes.set(rows, this.used)
    this.used += rows.length
  }

  /** Valid until the next row is added. */
  get rows(): Uint8Array {
    return this.page.range(0, this.used)
  }

  clear(): void {
    this.used = this.count = 0
    this.lowest = Infinity
    this.highest = -Infinity
  }

  /** As `clear`, and frees the memory too. */
  release(): void {
    this.clear()
    this.page = this.cursor.page = EMPTY_PAGE
    this.words = new Uint32Array(0)
  }

  private register(major: number, size: number): void {
    this.count++
    if (major < this.lowest) this.lowest = major
    if (major > this.highest) this.highest = major
    if (size > this.largestPayload) this.largestPayload = size
  }

  private needed(size: number): number {
    return this.used + rowBytes(size) + (this.count + 1) * this.sortBytes
  }

  /**
   * Grows in large steps, to minimise copying. The operating system commits memory only when it is
   * first used.
   */
  private grow(needed: number): void {
    const step = Math.max(FIRST_CAPACITY, this.page.bytes.length * 32)
    const capacity = Math.max(needed, step * 8 > this.limit ? this.limit : step)
    const page = Page.allocate((capacity + 3) & ~3)
    this.page.bytes.copy(page.bytes, 0, 0, this.used)
    this.page = this.cursor.page = page
    this.words = new Uint32Array(page.bytes.buffer)
  }
}

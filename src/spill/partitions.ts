import { asBuffer, borrowBuffer, CHUNK_BYTES, returnBuffer } from '../io/buffer-pool.js'
import { ChunkWriter } from '../io/chunk-writer.js'
import { Page } from '../util/page.js'
import { Arena } from './arena.js'
import type { Budget } from './budget.js'
import type { RowStore } from './row-lists.js'
import { Sorter } from './sorter.js'
import { copyRows, ListReader, MAJOR_AT, rowBytesAt, type SpillRow } from './spill-row.js'
import type { SortedRun } from './storage.js'
import type { TempFile } from './temp-file.js'

const PART_COUNT = 64
const PART_WIDTH = 2 ** 48 / PART_COUNT

/** A part goes to disk in blocks of at most this size, so that any block fits in a borrowed buffer. */
const MAX_BLOCK_BYTES = 2 * CHUNK_BYTES

interface Part {
  rows: Arena
  /** Where its earlier rows lie in the temp file. */
  blocks: SortedRun[]
}

/**
 * Splits rows into parts by their major key, which must be a hash of 48 bits. Rows with equal keys
 * share a part, so each part can be sorted by itself, on any thread.
 */
export class Partitions implements RowStore {
  private readonly parts: Part[]
  private file: TempFile | undefined

  /** All keys are at least `lowest`, and each part covers `width` of them. */
  constructor(
    private readonly budget: Budget,
    private readonly lowest = 0,
    private readonly width = PART_WIDTH,
  ) {
    const limit = Math.min(budget.bytes / PART_COUNT, MAX_BLOCK_BYTES)
    this.parts = Array.from({ length: PART_COUNT }, () => ({
      rows: new Arena(limit, 0),
      blocks: [],
    }))
  }

  add(major: number, minor: number, size: number): SpillRow {
    const part = this.parts[this.placeOf(major)]
    if (!part.rows.hasRoomFor(size)) {
      const start = (this.file ??= this.budget.openFile()).append(part.rows.rows)
      part.blocks.push({ start, end: this.file.end })
      part.rows.clear()
    }
    return part.rows.add(major, minor, size)
  }

  /** This is fastest after `groupByPart`, since the rows of a part are then copied at once. */
  addRows(list: Uint8Array): void {
    const page = new Page(asBuffer(list))
    for (let start = 0, end = 0; start < list.length; start = end) {
      const place = this.placeOf(page.view.getFloat64(start + MAJOR_AT, true))
      do end += rowBytesAt(page, end)
      while (
        end < list.length &&
        this.placeOf(page.view.getFloat64(end + MAJOR_AT, true)) === place
      )
      const rows = page.range(start, end)
      if (!this.parts[place].rows.tryAppend(rows)) copyRows(rows, this)
    }
  }

  /**
   * Yields all rows once, from the lowest keys to the highest. Most come as unsorted lists of about
   * `maxBytes` or less, in borrowed buffers. Where one key has too many rows for that, they come in
   * a Sorter, which is valid until the next is asked for.
   */
  *read(maxBytes: number): Generator<Buffer | Sorter> {
    const list = new ChunkWriter()
    const total = this.parts.reduce((sum, part) => sum + sizeOf(part), 0)
    for (const [i, part] of this.parts.entries()) {
      const size = sizeOf(part)
      if (list.length > 0 && list.length + size > Math.min(maxBytes, CHUNK_BYTES)) yield list.take()
      if (size <= maxBytes) this.empty(part, (rows) => list.append(rows))
      else if (size < total / 2 && this.width > PART_COUNT) {
        const lowest = this.lowest + i * this.width
        const smaller = new Partitions(this.budget.share(1 / 4), lowest, this.width / PART_COUNT)
        this.empty(part, (rows) => smaller.addRows(rows))
        yield* smaller.read(maxBytes)
      } else {
        const sorter = new Sorter(this.budget.share(1 / 4))
        this.empty(part, (rows) => sorter.addRows(rows))
        yield sorter
        sorter.close()
      }
    }
    this.file?.close()
    if (list.length > 0) yield list.take()
  }

  private placeOf(major: number): number {
    return ((major - this.lowest) / this.width) | 0
  }

  private empty({ rows, blocks }: Part, take: (rows: Uint8Array) => void): void {
    for (const { start, end } of blocks) {
      const block = borrowBuffer(end - start).subarray(0, end - start)
      this.file!.read(block, start)
      take(block)
      returnBuffer(block)
    }
    if (rows.used > 0) take(rows.rows)
    rows.release()
  }
}

function sizeOf({ rows, blocks }: Part): number {
  return blocks.reduce((sum, { start, end }) => sum + end - start, rows.used)
}

let unordered = Page.allocate(0)

/** Reorders rows so that those of one part lie together. A worker does this for the main thread. */
export function groupByPart({ page, rows }: Arena): void {
  if (unordered.bytes.length < rows.length) unordered = Page.allocate(2 * rows.length)
  unordered.bytes.set(rows)
  const list = unordered.range(0, rows.length)
  const starts = new Uint32Array(PART_COUNT + 1)
  for (const row = new ListReader(list); row.next();) {
    starts[1 + ((row.major / PART_WIDTH) | 0)] += row.end - row.start
  }
  for (let place = 1; place < PART_COUNT; place++) starts[place] += starts[place - 1]
  for (const row = new ListReader(list); row.next();) {
    const place = (row.major / PART_WIDTH) | 0
    row.copyTo(page, starts[place])
    starts[place] += row.end - row.start
  }
}

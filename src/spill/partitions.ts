import { borrowBuffer, CHUNK_BYTES, returnBuffer } from '../io/buffer-pool.js'
import { ChunkWriter } from '../io/chunk-writer.js'
import { Arena } from './arena.js'
import type { Budget } from './budget.js'
import { Sorter } from './sorter.js'
import { copyRows, ListReader, type RowSink, type SpillRow } from './spill-row.js'
import type { SortedRun } from './storage.js'
import type { TempFile } from './temp-file.js'

const PART_COUNT = 64
const PART_WIDTH = 2 ** 48 / PART_COUNT

/** A part goes to disk in blocks of at most this size, so that any block fits in a borrowed buffer. */
const MAX_BLOCK_BYTES = 2 * CHUNK_BYTES

/** The most bytes of one part's rows that a PartWriter holds. */
const GATHERED_BYTES = 16 * 1024

interface Part {
  rows: Arena
  /** Where its earlier rows lie in the temp file. */
  blocks: SortedRun[]
}

/**
 * Splits rows into parts by their major key, which must be a hash of 48 bits. Rows with equal keys
 * share a part, so each part can be sorted by itself, on any thread.
 */
export class Partitions implements RowSink {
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
    return this.roomIn(((major - this.lowest) / this.width) | 0, size).add(major, minor, size)
  }

  /** Adds what a PartWriter has written. */
  addParts(list: Uint8Array): void {
    for (const row = new ListReader(list); row.next();) {
      this.roomIn(row.major, row.size).append(row.payload())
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
        this.empty(part, (rows) => copyRows(rows, smaller))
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

  /** The arena of a part. If it has no room for `size` more bytes, its rows move to disk first. */
  private roomIn(place: number, size: number): Arena {
    const { rows, blocks } = this.parts[place]
    if (!rows.hasRoomFor(size)) {
      const start = (this.file ??= this.budget.openFile()).append(rows.rows)
      blocks.push({ start, end: this.file.end })
      rows.clear()
    }
    return rows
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

/**
 * Splits rows into parts on a worker, so that the main thread can copy many at once. Each row that it
 * writes holds rows of one part, and has the number of that part as its major key.
 */
export class PartWriter implements RowSink {
  private readonly parts = Array.from({ length: PART_COUNT }, () => new Arena(GATHERED_BYTES, 0))

  constructor(private readonly list: RowSink) {}

  add(major: number, minor: number, size: number): SpillRow {
    const place = (major / PART_WIDTH) | 0
    if (!this.parts[place].hasRoomFor(size)) this.write(place)
    return this.parts[place].add(major, minor, size)
  }

  flush(): void {
    for (let place = 0; place < PART_COUNT; place++) this.write(place)
  }

  private write(place: number): void {
    const part = this.parts[place]
    if (part.used > 0) this.list.add(place, 0, part.used).setBytes(part.rows)
    part.clear()
  }
}

// Stores many entries, each keyed by a fingerprint, for when only a few will be needed but which
// ones is not known until the end. Filtering them is far cheaper than sorting them all, and any
// thread can filter a block of them.
import { borrowBuffer, borrowCopy, CHUNK_BYTES, returnBuffer, withRoom } from '../io/buffer-pool.js'
import { Fingerprint } from '../util/fingerprint.js'
import { Page } from '../util/page.js'
import { Arena } from './arena.js'
import { BloomFilter } from './bloom-filter.js'
import type { Budget } from './budget.js'
import type { RowStore } from './row-lists.js'
import { copyRows, HEAD_BYTES, ListReader, type RowSink, SpillRow } from './spill-row.js'
import { Spool } from './spool.js'
import type { SortedRun } from './storage.js'
import { readAt, type TempFile } from './temp-file.js'

const KEY_BYTES = 12
const BUNDLE_BYTES = 6000
const FILTER_BYTES_PER_KEY = 8
const REPEAT_FILTER_BYTES_PER_KEY = 2

/**
 * Packs entries of equal size into one row, so that each entry does not need a row header. The
 * row's major key is that size. A text that all of them end in is stored once, at the end of the
 * row, and the minor key is its length.
 */
export class EntryWriter {
  private readonly cursor = Object.assign(new SpillRow(), { page: Page.allocate(BUNDLE_BYTES) })
  private used = 0
  private size = 0
  private ending = ''

  constructor(private readonly rows: RowSink) {}

  /** The caller fills in the payload through the returned cursor, before the next call. */
  add({ a, b, c }: Fingerprint, size: number, ending = ''): SpillRow {
    const { cursor } = this
    if (
      size !== this.size ||
      ending !== this.ending ||
      this.used + KEY_BYTES + size > BUNDLE_BYTES
    ) {
      this.flush()
      this.size = size
      this.ending = ending
      if (KEY_BYTES + size > cursor.page.bytes.length) cursor.page = Page.allocate(KEY_BYTES + size)
    }
    cursor.start = this.used + KEY_BYTES - HEAD_BYTES
    this.used += KEY_BYTES + size
    return cursor.setInt(-12, a).setInt(-8, b).setInt(-4, c)
  }

  flush(): void {
    if (this.used > 0) {
      this.rows
        .add(this.size, this.ending.length, this.used + this.ending.length)
        .setText(this.used, this.ending)
        .setBytes(this.cursor.page.range(0, this.used))
    }
    this.used = 0
  }
}

interface FilterJob {
  /** The rows of entries, unless they lie in `file`. */
  bytes: Uint8Array
  file: (SortedRun & { fd: number }) | undefined
  filter: Int32Array
  /** Whether to add each key to the filter, so that only the repeats of a key pass it. */
  adds: boolean
}

/** Runs jobs on any threads, and yields their results in order. */
interface JobRunner {
  inOrder(task: typeof filterTask, jobs: Iterable<FilterJob>): AsyncIterable<{ bytes: Uint8Array }>
}

const key = new Fingerprint()
const passed = new Arena(Infinity, 0)

/** Returns a row for each entry that passes the filter, with the entry's key and payload. */
export const filterTask = {
  name: 'filter',
  run({ bytes, file, filter: words, adds }: FilterJob): { bytes: Uint8Array } {
    const filter = new BloomFilter(words)
    if (file) {
      bytes = withRoom(bytes, file.end - file.start).subarray(0, file.end - file.start)
      if (readAt(file.fd, bytes, file.start) < bytes.length) {
        throw new Error('a temp file was cut short')
      }
    }
    passed.clear()
    for (const rows = new ListReader(bytes); rows.next();) filterEntries(rows, filter, adds)
    return { bytes: borrowCopy(passed.rows, bytes) }
  },
}

/** Adds to `passed` those entries of one row that pass the filter. */
function filterEntries(row: SpillRow, filter: BloomFilter, adds: boolean): void {
  const { page } = row
  const [size, endingSize] = [row.major | 0, row.minor | 0]
  const end = row.start + HEAD_BYTES + row.size - endingSize
  for (let at = row.start + HEAD_BYTES; at < end; at += KEY_BYTES + size) {
    key.set(page.word(at) | 0, page.word(at + 4) | 0, page.word(at + 8) | 0)
    if (!(adds ? filter.add(key) : filter.mayHave(key))) continue
    const entry = passed.add(key.major, key.minor, size + endingSize)
    entry.setBytes(page.range(at + KEY_BYTES, at + KEY_BYTES + size))
    entry.setBytes(page.range(end, end + endingSize), size)
  }
}

export class FilteredSpool implements RowStore {
  /** The fingerprints that `filter` should return, each as the key of an empty row. */
  readonly wanted: Spool
  /** Only one block is held. Writing entries and reading them once is cheaper than new memory. */
  private readonly block: Arena
  private readonly written: SortedRun[] = []
  private file: TempFile | undefined

  constructor(private readonly budget: Budget) {
    this.block = new Arena(Math.min((budget.bytes * 5) / 8, CHUNK_BYTES), 0)
    this.wanted = new Spool(budget.share(1 / 8))
  }

  /** Add entries through an EntryWriter. */
  add(major: number, minor: number, size: number): SpillRow {
    if (!this.block.hasRoomFor(size)) {
      const start = (this.file ??= this.budget.openFile()).append(this.block.rows)
      this.written.push({ start, end: this.file.end })
      this.block.clear()
    }
    return this.block.add(major, minor, size)
  }

  addRows(rows: Uint8Array): void {
    copyRows(rows, this)
  }

  /**
   * Adds to `wanted` the keys that occur more than once, and a few more. It may use `bytes` of
   * memory, and so remembers only about that many keys.
   */
  async wantRepeated(bytes: number, runner: JobRunner): Promise<void> {
    const keys = ((this.file?.end ?? 0) + this.block.used) / KEY_BYTES
    const seen = BloomFilter.ofSize(Math.min(bytes, keys * REPEAT_FILTER_BYTES_PER_KEY))
    await this.pass(seen, bytes * KEY_BYTES, runner, ({ major, minor }) =>
      this.wanted.add(major, minor, 0),
    )
  }

  /** Calls `take` with the wanted entries and a few false positives, and then frees the memory. */
  async filter(runner: JobRunner, take: (entry: SpillRow) => void): Promise<void> {
    const count = this.wanted.bytes / HEAD_BYTES
    if (count > 0) {
      const filter = BloomFilter.ofSize(
        Math.min(this.budget.bytes / 4, count * FILTER_BYTES_PER_KEY),
      )
      for (const keys = this.wanted.read(); keys.next();) {
        filter.add(key.setHalves(keys.major, keys.minor))
      }
      await this.pass(filter, 0, runner, take)
    }
    this.wanted.close()
    this.block.release()
    this.file?.close()
  }

  /** The keys in the first `addedBytes` of entries are added to the filter as they pass. */
  private async pass(
    { words }: BloomFilter,
    addedBytes: number,
    runner: JobRunner,
    take: (entry: SpillRow) => void,
  ): Promise<void> {
    const { file, written, block } = this
    function* jobs(): Generator<FilterJob> {
      for (const extent of written) {
        yield {
          bytes: borrowBuffer().subarray(0, 0),
          file: { ...extent, fd: file!.fd },
          filter: words,
          adds: extent.start < addedBytes,
        }
      }
      const bytes = borrowCopy(block.rows)
      yield { bytes, file: undefined, filter: words, adds: (file?.end ?? 0) < addedBytes }
    }
    for await (const { bytes } of runner.inOrder(filterTask, jobs())) {
      for (const entry = new ListReader(bytes); entry.next();) take(entry)
      returnBuffer(bytes)
    }
  }
}

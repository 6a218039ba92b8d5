// Stores many entries, each keyed by a fingerprint, for when only a few will be needed but which
// ones is not known until the end. Storing and then filtering them is far cheaper than sorting them
// all.
import { Fingerprint } from '../util/fingerprint.js'
import { Page } from '../util/page.js'
import { BloomFilter } from './bloom-filter.js'
import type { Budget } from './budget.js'
import { HEAD_BYTES, ListReader, type RowReader, type RowSink, SpillRow } from './spill-row.js'
import { Spool } from './spool.js'

const KEY_BYTES = 12
const BUNDLE_BYTES = 6000
/**
 * Kept small, because writing entries to a file and reading them back once is cheaper than touching
 * newly allocated memory for them.
 */
const MAX_HELD_BYTES = 1024 * 1024
const FILTER_BYTES_PER_KEY = 8
const REPEAT_FILTER_BYTES_PER_KEY = 2

/**
 * Packs entries of equal size into one row, so that each entry does not need a row header. The
 * row's major key is that size.
 */
export class EntryWriter {
  private readonly cursor = Object.assign(new SpillRow(), { page: Page.allocate(BUNDLE_BYTES) })
  private used = 0
  private size = 0

  constructor(private readonly rows: RowSink) {}

  /** The caller fills in the payload through the returned cursor, before the next call. */
  add({ a, b, c }: Fingerprint, size: number): SpillRow {
    const { cursor } = this
    if (size !== this.size || this.used + KEY_BYTES + size > BUNDLE_BYTES) {
      this.flush()
      this.size = size
      if (KEY_BYTES + size > cursor.page.bytes.length) cursor.page = Page.allocate(KEY_BYTES + size)
    }
    cursor.start = this.used + KEY_BYTES - HEAD_BYTES
    this.used += KEY_BYTES + size
    return cursor.setInt(-12, a).setInt(-8, b).setInt(-4, c)
  }

  flush(): void {
    if (this.used > 0) {
      this.rows.add(this.size, 0, this.used).setBytes(this.cursor.page.range(0, this.used))
    }
    this.used = 0
  }
}

export class FilteredSpool {
  /** Fill this through an EntryWriter. */
  readonly entries: Spool
  /**
   * The fingerprints that `filter` should return. To request one, add an empty row whose key is the
   * fingerprint's `major` and `minor`.
   */
  readonly wanted: Spool

  constructor(private readonly budget: Budget) {
    this.entries = new Spool(budget.share(Math.min(5 / 8, MAX_HELD_BYTES / budget.bytes)))
    this.wanted = new Spool(budget.share(1 / 8))
  }

  /**
   * Adds to `wanted` the keys that occur more than once among the entries. Uses at most
   * `bytes` of memory, and remembers at most one key for each of those bytes.
   */
  wantRepeated(bytes: number): void {
    const count = this.entries.bytes / KEY_BYTES
    const seen = new BloomFilter(Math.min(bytes, count * REPEAT_FILTER_BYTES_PER_KEY))
    let room = bytes
    forEachEntry(this.entries.read(), (key) => {
      if (seen.mayHave(key)) this.wanted.add(key.major, key.minor, 0)
      else if (room-- > 0) seen.add(key)
    })
  }

  /** Calls `take` with the wanted entries and a few false positives, and then frees the memory. */
  filter(take: (key: Fingerprint, payload: Uint8Array) => void): void {
    let count = 0
    for (const keys = this.wanted.read(); keys.next();) count++
    if (count > 0) {
      const key = new Fingerprint()
      const filter = new BloomFilter(Math.min(this.budget.bytes / 4, count * FILTER_BYTES_PER_KEY))
      for (const keys = this.wanted.read(); keys.next();) {
        filter.add(key.setHalves(keys.major, keys.minor))
      }
      forEachEntry(this.entries.read(), (key, page, start, end) => {
        if (filter.mayHave(key)) take(key, page.range(start, end))
      })
    }
    this.wanted.close()
    this.entries.close()
  }
}

/** Whether `test` holds for the key of any entry in a list of rows that an EntryWriter wrote. */
export function someEntry(rows: Uint8Array, test: (key: Fingerprint) => boolean): boolean {
  let holds = false
  forEachEntry(new ListReader(rows), (key) => (holds ||= test(key)))
  return holds
}

function forEachEntry(
  rows: RowReader,
  visit: (key: Fingerprint, page: Page, start: number, end: number) => void,
): void {
  const key = new Fingerprint()
  while (rows.next()) {
    const { page } = rows
    const { view } = page
    const step = KEY_BYTES + (rows.major | 0)
    const end = rows.start + HEAD_BYTES + rows.size
    for (let at = rows.start + HEAD_BYTES; at < end; at += step) {
      key.set(view.getInt32(at, true), view.getInt32(at + 4, true), view.getInt32(at + 8, true))
      visit(key, page, at + KEY_BYTES, at + step)
    }
  }
}

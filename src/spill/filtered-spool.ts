import { Fingerprint } from '../util/fingerprint.js'
import { BloomFilter } from './bloom-filter.js'
import type { Budget } from './budget.js'
import type { Row } from './row.js'
import type { Sorter } from './sorter.js'
import { Spool } from './spool.js'

const FILTER_BYTES_PER_KEY = 8

/** No key is negative, so this marks a row that holds many brief entries. */
const BUNDLE = -1
/** A multiple of both sizes of entry. */
const BUNDLE_BYTES = 6000
const KEY_BYTES = 12

/**
 * Holds many entries of which few will be needed, and which ones is known only at the end. Storing
 * and filtering them is far cheaper than sorting them all. Keys are fingerprints.
 */
export class FilteredSpool {
  private readonly rows: Spool
  private readonly wanted: Spool
  private wantedCount = 0
  private readonly bundle = new DataView(new ArrayBuffer(BUNDLE_BYTES))
  private bundled = 0
  private readonly briefBytes: number

  /** `hasNumbers` says whether brief entries have a number beside their key. */
  constructor(
    private readonly budget: Budget,
    private readonly hasNumbers: boolean,
  ) {
    this.rows = new Spool(budget.share(5 / 8))
    this.wanted = new Spool(budget.share(1 / 8))
    this.briefBytes = KEY_BYTES + (hasNumbers ? 8 : 0)
  }

  add({ major, minor }: Fingerprint, size: number): Row {
    return this.rows.add(major, minor, size)
  }

  /** There is one of these for every read, and they take far less time and room than rows. */
  addBrief({ a, b, c }: Fingerprint, number = 0): void {
    if (this.bundled === BUNDLE_BYTES) this.storeBundle()
    const { bundle, bundled: at } = this
    bundle.setInt32(at, a, true)
    bundle.setInt32(at + 4, b, true)
    bundle.setInt32(at + 8, c, true)
    if (this.hasNumbers) bundle.setFloat64(at + KEY_BYTES, number, true)
    this.bundled += this.briefBytes
  }

  want(major: number): void {
    this.wanted.add(major, 0, 0)
    this.wantedCount++
  }

  /** Adds the wanted rows to `sorter`, and gives the wanted brief entries to `take`, with a few others. */
  filterInto(sorter: Sorter, take: (key: Fingerprint, number: number) => void): void {
    if (this.wantedCount > 0) {
      this.storeBundle()
      const size = Math.min(this.budget.bytes / 4, this.wantedCount * FILTER_BYTES_PER_KEY)
      const filter = new BloomFilter(size)
      for (const keys = this.wanted.read(); keys.next();) filter.add(keys.major)
      for (const rows = this.rows.read(); rows.next();) {
        if (rows.major === BUNDLE) this.filterBundle(rows, filter, take)
        else if (filter.mayHave(rows.major)) sorter.addCopy(rows)
      }
    }
    this.wanted.close()
    this.rows.close()
  }

  private storeBundle(): void {
    this.rows
      .add(BUNDLE, 0, this.bundled)
      .setBytes(new Uint8Array(this.bundle.buffer, 0, this.bundled))
    this.bundled = 0
  }

  private filterBundle(
    row: Row,
    filter: BloomFilter,
    take: (key: Fingerprint, number: number) => void,
  ): void {
    const key = new Fingerprint()
    for (let at = 0, { size } = row; at < size; at += this.briefBytes) {
      key.set(row.int(at), row.int(at + 4), row.int(at + 8))
      if (filter.mayHave(key.major)) take(key, this.hasNumbers ? row.double(at + KEY_BYTES) : 0)
    }
  }
}

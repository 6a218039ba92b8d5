import type { Packer } from '../../formats/records/row-alignment.js'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import { type Alignment, hashPair } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import { BloomFilter } from '../../spill/bloom-filter.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { Fingerprint } from '../../util/fingerprint.js'
import { type Mates, MateTable, type PackedRecords } from './mate-table.js'

/** The garbage collector lets a heap grow to several times the size of its live objects. */
const HEAP_SLACK = 4

/**
 * Pairs primary records (rules 1 and 9). Records of one name that point at each other pair up at
 * once. At the end, the rest of each name pair up in input order. When too many records are waiting
 * they all move to disk, and so does any later record that may be the mate of one of them.
 */
export class MateFinder {
  private readonly waiting: MateTable
  private readonly spilled: Sorter
  private spilledKeys: BloomFilter | undefined
  private readonly key = new Fingerprint()

  constructor(
    private readonly budget: Budget,
    private readonly packer: Packer,
  ) {
    this.waiting = new MateTable(packer)
    this.spilled = new Sorter(budget.share(1 / 4))
  }

  /** Returns the template that this record completes. */
  add(record: Alignment): Mates | undefined {
    const { key, spilledKeys } = this
    if (record.flag & Flag.Paired && spilledKeys?.mayHave(hashPair(record, key))) {
      return void addRow(this.spilled, key.major, key.minor, this.packer.pack(record))
    }
    return this.waiting.add(record, key)
  }

  /**
   * As `add`, for packed records. Call it between batches. Each pair that is found goes into `pairs`,
   * still packed.
   */
  addPacked({ records, keys }: PackedRecords, pairs: string[]): void {
    for (let i = 0; i < records.length; i++) {
      const key = this.key.set(keys[4 * i], keys[4 * i + 1], keys[4 * i + 2])
      if (this.spilledKeys?.mayHave(key)) addRow(this.spilled, key.major, key.minor, records[i])
      else {
        const mate = this.waiting.meet(key, keys[4 * i + 3], records[i])
        if (mate !== undefined) pairs.push(mate as string, records[i])
      }
    }
    this.endBatch()
  }

  /** Whether a record with one of these pair keys may be waiting. Each key is three words. */
  mayAwaitAny(keys: Int32Array): boolean {
    const { key, waiting, spilledKeys } = this
    for (let at = 0; at < keys.length; at += 3) {
      key.set(keys[at], keys[at + 1], keys[at + 2])
      if (waiting.has(key) || spilledKeys?.mayHave(key)) return true
    }
    return false
  }

  endBatch(): void {
    this.waiting.packRecent()
    if (this.waiting.bytes * HEAP_SLACK <= this.budget.bytes / 2) return
    this.spilledKeys ??= BloomFilter.ofSize(this.budget.bytes / 4)
    this.waiting.empty((packed, { a, b, c }) => {
      const key = this.key.set(a, b, c)
      this.spilledKeys!.add(key)
      addRow(this.spilled, key.major, key.minor, packed)
    })
  }

  /**
   * Call this after the last record. It pairs what it can of the records still waiting, and passes
   * each remaining template to `take`.
   */
  finish(take: (mates: Mates) => void): void {
    const { key, packer } = this
    this.spilledKeys = undefined
    const unmatched = new Sorter(this.budget.share(1 / 4))
    const keepUnmatched = (packed: string): void => {
      const record = packer.unpack(packed)
      addRow(unmatched, hashName(record, key).major, record.index, packed)
    }
    this.waiting.empty(keepUnmatched)
    this.pairSorted(this.spilled, hashPair, take, keepUnmatched)
    this.pairSorted(unmatched, hashName, take, (packed) => take([packer.unpack(packed)]))
  }

  /**
   * Pairs the records of a sorter. Records with the same key are adjacent, so a record that is
   * still waiting when the key changes has no mate under that key.
   */
  private pairSorted(
    sorter: Sorter,
    keyOf: typeof hashPair,
    take: (mates: Mates) => void,
    takeUnmatched: (packed: string) => void,
  ): void {
    let bytes = 0
    let major = -1
    for (const rows = sorter.read(); rows.next(); bytes += rows.size, major = rows.major) {
      if (bytes >= CHUNK_BYTES && rows.major !== major) {
        this.waiting.empty(takeUnmatched)
        bytes = 0
      }
      const record = this.packer.unpack(rows.text(0))
      const mate = this.waiting.meet(keyOf(record, this.key), record.flag, record)
      if (mate) take([mate as Alignment, record])
    }
    sorter.close()
    this.waiting.empty(takeUnmatched)
  }
}

function hashName(record: Alignment, key: Fingerprint): Fingerprint {
  record.hashName(key)
  return key
}

function addRow(sorter: Sorter, major: number, minor: number, packed: string): void {
  sorter.add(major, minor, packed.length).setText(0, packed)
}

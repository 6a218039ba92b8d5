import type { Packer } from '../../formats/records/row-alignment.js'
import { type Alignment, canBeMates, hashPair } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import type { Fingerprint } from '../../util/fingerprint.js'

const FIRST_BUCKET_COUNT = 4096

/** The memory that an entry takes in addition to its packed record. */
const ENTRY_BYTES = 160

/** One primary record, or two mates in input order. */
export type Mates = readonly Alignment[]

/** Packed records. Each has four numbers in `keys`: the three words of its pair's key, and its flag. */
export interface PackedRecords {
  records: string[]
  keys: Int32Array
}

class WaitingMate {
  /** The next entry of the same bucket. Only the first entry of each key is in that list. */
  next: WaitingMate | undefined = undefined
  /**
   * The next entry with the same key. Such records are both read 1 or both read 2, so they cannot
   * be mates.
   */
  behind: WaitingMate | undefined = undefined
  last: WaitingMate = this

  constructor(
    readonly a: number,
    readonly b: number,
    readonly c: number,
    readonly flag: number,
    /**
     * The record as an object while its batch is being processed, a packed copy after that, and
     * `undefined` once its mate has been found.
     */
    public record: Alignment | string | undefined,
  ) {}
}

/**
 * A hash table of the paired records whose mates have yet to come, under a key that mates share.
 */
export class MateTable {
  /** The memory taken by the records that have been packed. */
  bytes = 0
  private buckets = emptyBuckets(FIRST_BUCKET_COUNT)
  /**
   * An 8-bit filter for each bucket, in which each of its keys sets one bit. Most calls of `has`
   * return after checking this alone.
   */
  private marks = new Uint8Array(FIRST_BUCKET_COUNT)
  private keys = 0
  private recent: WaitingMate[] = []

  constructor(private readonly packer: Packer) {}

  /** Returns the primaries of the template that this one completes. It leaves the pair's key in `key`. */
  add(record: Alignment, key: Fingerprint): Mates | undefined {
    if (!(record.flag & Flag.Paired)) return [record]
    const mate = this.meet(hashPair(record, key), record.flag, record)
    if (mate === undefined) return undefined
    return [typeof mate === 'string' ? this.packer.unpack(mate) : mate, record]
  }

  has(key: Fingerprint): boolean {
    const bucket = key.a & (this.marks.length - 1)
    if (!(this.marks[bucket] & markOf(key))) return false
    let entry = this.buckets[bucket]
    while (entry && !key.equals(entry)) entry = entry.next
    return entry !== undefined
  }

  /**
   * Removes and returns the first waiting record that can be this one's mate, which may be packed.
   * If there is none, this record is added to the table.
   */
  meet(key: Fingerprint, flag: number, record: Alignment | string): Alignment | string | undefined {
    const bucket = key.a & (this.buckets.length - 1)
    let before: WaitingMate | undefined
    let first = this.buckets[bucket]
    for (; first && !key.equals(first); first = first.next) before = first
    if (first && canBeMates(first.flag, flag)) return this.remove(first, before, bucket)

    const entry = new WaitingMate(key.a, key.b, key.c, flag, record)
    if (typeof record === 'string') this.bytes += record.length + ENTRY_BYTES
    else this.recent.push(entry)
    if (first) first.last = first.last.behind = entry
    else {
      this.insert(entry)
      if (++this.keys > this.buckets.length / 2) this.grow()
    }
    return undefined
  }

  /**
   * Copies the records that are still waiting out of the batch's buffer, which is about to be
   * reused.
   */
  packRecent(): void {
    for (const entry of this.recent) {
      if (typeof entry.record !== 'object') continue
      entry.record = this.packer.pack(entry.record)
      this.bytes += entry.record.length + ENTRY_BYTES
    }
    this.recent = []
  }

  /** Removes and returns all the records. Those with the same key come in insertion order. */
  takeAll(): PackedRecords {
    this.packRecent()
    const records: string[] = []
    const keys: number[] = []
    if (this.keys === 0) return { records, keys: new Int32Array(0) }
    for (let first of this.buckets) {
      for (; first; first = first.next) {
        for (let entry: WaitingMate | undefined = first; entry; entry = entry.behind) {
          records.push(entry.record as string)
          keys.push(entry.a, entry.b, entry.c, entry.flag)
        }
      }
    }
    this.clear()
    return { records, keys: new Int32Array(keys) }
  }

  private clear(): void {
    this.buckets = emptyBuckets(FIRST_BUCKET_COUNT)
    this.marks = new Uint8Array(FIRST_BUCKET_COUNT)
    this.bytes = this.keys = 0
  }

  private insert(entry: WaitingMate): void {
    const bucket = entry.a & (this.buckets.length - 1)
    entry.next = this.buckets[bucket]
    this.buckets[bucket] = entry
    this.marks[bucket] |= markOf(entry)
  }

  private remove(
    first: WaitingMate,
    before: WaitingMate | undefined,
    bucket: number,
  ): Alignment | string {
    const { record, behind, next } = first
    if (behind) Object.assign(behind, { next, last: first.last })
    else this.keys--
    if (before) before.next = behind ?? next
    else this.buckets[bucket] = behind ?? next
    if (!this.buckets[bucket]) this.marks[bucket] = 0
    first.record = undefined
    if (typeof record === 'string') this.bytes -= record.length + ENTRY_BYTES
    return record!
  }

  private grow(): void {
    const old = this.buckets
    this.buckets = emptyBuckets(4 * old.length)
    this.marks = new Uint8Array(4 * old.length)
    for (let entry of old) {
      while (entry) {
        const { next } = entry
        this.insert(entry)
        entry = next
      }
    }
  }
}

function markOf({ b }: { b: number }): number {
  return 1 << (b & 7)
}

function emptyBuckets(count: number): (WaitingMate | undefined)[] {
  return new Array<WaitingMate | undefined>(count).fill(undefined)
}

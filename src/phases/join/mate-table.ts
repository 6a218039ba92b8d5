import type { Packer } from '../../formats/records/row-alignment.js'
import { type Alignment, canBeMates, hashPair } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import type { Fingerprint } from '../../util/fingerprint.js'

/** The bits of a pair's key that choose its bucket. A Map holds at most 2^24 entries. */
const BUCKET_MASK = 2 ** 23 - 1

/** The bits of a pair's key that choose its place in `counts`. */
const COUNT_MASK = 2 ** 18 - 1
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
  /** A bucket is a list in the order of adding. Only its first entry keeps `last` up to date. */
  next: WaitingMate | undefined = undefined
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

/** The paired records whose mates have yet to come, under a key that mates share. */
export class MateTable {
  /** The memory taken by the records that have been packed. */
  bytes = 0
  private readonly buckets = new Map<number, WaitingMate>()
  /** Counts the entries by their key's low bits, so that `has` can usually skip the Map. */
  private readonly counts = new Int32Array(COUNT_MASK + 1)
  private recent: WaitingMate[] = []

  constructor(private readonly packer: Packer) {}

  /** Returns the primaries of the template that this one completes. `key` is scratch space. */
  add(record: Alignment, key: Fingerprint): Mates | undefined {
    if (!(record.flag & Flag.Paired)) return [record]
    const mate = this.meet(hashPair(record, key), record.flag, record)
    if (mate === undefined) return undefined
    return [typeof mate === 'string' ? this.packer.unpack(mate) : mate, record]
  }

  has(key: Fingerprint): boolean {
    if (this.counts[key.a & COUNT_MASK] === 0) return false
    let entry = this.buckets.get(key.a & BUCKET_MASK)
    while (entry && !key.equals(entry)) entry = entry.next
    return entry !== undefined
  }

  /**
   * Removes and returns the first waiting record that can be this one's mate, which may be packed.
   * If there is none, this record is added to the table.
   */
  meet(key: Fingerprint, flag: number, record: Alignment | string): Alignment | string | undefined {
    const head = this.buckets.get(key.a & BUCKET_MASK)
    let before: WaitingMate | undefined
    let first = head
    for (; first && !key.equals(first); first = first.next) before = first
    // The records that wait under one key are all read 1 or all read 2, so the first stands for all.
    if (first && canBeMates(first.flag, flag)) return this.remove(first, before, head!)
    const entry = new WaitingMate(key.a, key.b, key.c, flag, record)
    if (typeof record === 'string') this.bytes += record.length + ENTRY_BYTES
    else this.recent.push(entry)
    this.counts[key.a & COUNT_MASK]++
    if (head) head.last = head.last.next = entry
    else this.buckets.set(key.a & BUCKET_MASK, entry)
    return undefined
  }

  /** Copies the waiting records out of the batch's buffer, which is about to be reused. */
  packRecent(): void {
    for (const entry of this.recent) {
      if (typeof entry.record !== 'object') continue
      entry.record = this.packer.pack(entry.record)
      this.bytes += entry.record.length + ENTRY_BYTES
    }
    this.recent = []
  }

  /** Removes all the records, and visits each. Those with the same key come in the order of adding. */
  empty(visit: (packed: string, key: Pick<Fingerprint, 'a' | 'b' | 'c'>) => void): void {
    this.packRecent()
    for (let entry of this.buckets.values() as Iterable<WaitingMate | undefined>) {
      for (; entry; entry = entry.next) visit(entry.record as string, entry)
    }
    this.buckets.clear()
    this.counts.fill(0)
    this.bytes = 0
  }

  private remove(
    entry: WaitingMate,
    before: WaitingMate | undefined,
    head: WaitingMate,
  ): Alignment | string {
    const { record, next, a } = entry
    if (before) {
      before.next = next
      if (!next) head.last = before
    } else if (next) this.buckets.set(a & BUCKET_MASK, Object.assign(next, { last: head.last }))
    else this.buckets.delete(a & BUCKET_MASK)
    this.counts[a & COUNT_MASK]--
    entry.record = undefined
    if (typeof record === 'string') this.bytes -= record.length + ENTRY_BYTES
    return record!
  }
}

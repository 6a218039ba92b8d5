import type { Packer } from '../../formats/records/row-alignment.js'
import { type Alignment, canBeMates } from '../../model/alignment.js'
import { Fingerprint } from '../../util/fingerprint.js'

const FIRST_BUCKET_COUNT = 1024

/** A waiter's objects and its bucket, on top of its packed record. */
const WAITER_BYTES = 160

class Waiter {
  /** In the bucket; set only for the first of a name. */
  next: Waiter | undefined = undefined
  /** Others of the name, which claim the same end of the fragment. */
  behind: Waiter | undefined = undefined
  last: Waiter = this

  constructor(
    readonly a: number,
    readonly b: number,
    readonly c: number,
    readonly flag: number,
    /** Packed once its batch is over; `undefined` once it has left. */
    public record: Alignment | string | undefined,
  ) {}
}

/** Paired records whose mates have yet to come, by name. */
export class MateTable {
  /** Of the records that are packed. */
  bytes = 0
  /** Whether the last record to wait found another of its name there. */
  isRepeat = false
  private buckets = new Array<Waiter | undefined>(FIRST_BUCKET_COUNT).fill(undefined)
  private names = 0
  private recent: Waiter[] = []
  /** The newest to wait, if it is alone with its name. Its mate is often next, so it has no waiter yet. */
  private newest: Alignment | undefined
  private readonly newestName = new Fingerprint()

  constructor(private readonly packer: Packer) {}

  /** Returns the record's mate, as it is or packed, or else keeps the record. */
  meet(name: Fingerprint, record: Alignment): Alignment | string | undefined {
    const { newest } = this
    if (newest && name.equals(this.newestName) && canBeMates(newest.flag, record.flag)) {
      this.newest = undefined
      return newest
    }
    this.seatNewest()
    const { a, b, c } = name
    const bucket = a & (this.buckets.length - 1)
    let before: Waiter | undefined
    let first = this.buckets[bucket]
    for (; first && (first.a !== a || first.b !== b || first.c !== c); first = first.next) {
      before = first
    }
    if (first && canBeMates(first.flag, record.flag)) return this.leave(first, before, bucket)

    this.isRepeat = first !== undefined
    if (first) first.last = first.last.behind = this.newWaiter(name, record)
    else {
      this.newest = record
      this.newestName.set(a, b, c)
    }
    return undefined
  }

  /** Copies what still waits out of its batch, whose buffer is about to be used again. */
  packRecent(): void {
    this.seatNewest()
    for (const waiter of this.recent) {
      if (typeof waiter.record !== 'object') continue
      waiter.record = this.packer.pack(waiter.record)
      this.bytes += waiter.record.length + WAITER_BYTES
    }
    this.recent = []
  }

  /** Sends everyone out, those of one name in the order they came. The name is used again. */
  *empty(): Generator<[name: Fingerprint, packed: string]> {
    this.packRecent()
    const { buckets, names } = this
    if (names === 0) return
    this.buckets = new Array<Waiter | undefined>(FIRST_BUCKET_COUNT).fill(undefined)
    this.bytes = this.names = 0
    const name = new Fingerprint()
    for (let first of buckets) {
      for (; first; first = first.next) {
        for (let waiter: Waiter | undefined = first; waiter; waiter = waiter.behind) {
          yield [name.set(waiter.a, waiter.b, waiter.c), waiter.record as string]
        }
      }
    }
  }

  private newWaiter({ a, b, c }: Fingerprint, record: Alignment): Waiter {
    const waiter = new Waiter(a, b, c, record.flag, record)
    this.recent.push(waiter)
    return waiter
  }

  private seatNewest(): void {
    if (!this.newest) return
    this.enter(this.newWaiter(this.newestName, this.newest))
    this.newest = undefined
    if (++this.names > this.buckets.length) this.grow()
  }

  private enter(waiter: Waiter): void {
    const bucket = waiter.a & (this.buckets.length - 1)
    waiter.next = this.buckets[bucket]
    this.buckets[bucket] = waiter
  }

  private leave(first: Waiter, before: Waiter | undefined, bucket: number): Alignment | string {
    const { record, behind, next } = first
    if (behind) Object.assign(behind, { next, last: first.last })
    else this.names--
    if (before) before.next = behind ?? next
    else this.buckets[bucket] = behind ?? next
    if (typeof record === 'string') this.bytes -= record.length + WAITER_BYTES
    first.record = undefined
    return record!
  }

  private grow(): void {
    const old = this.buckets
    this.buckets = new Array<Waiter | undefined>(4 * old.length).fill(undefined)
    for (let waiter of old) {
      while (waiter) {
        const { next } = waiter
        this.enter(waiter)
        waiter = next
      }
    }
  }
}

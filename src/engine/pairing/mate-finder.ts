import type { Packer } from '../../formats/records/row-alignment.js'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import { type Alignment, hashPair } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import { BloomFilter } from '../../spill/bloom-filter.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { Fingerprint } from '../../util/fingerprint.js'
import { MateTable } from './mate-table.js'

/** The garbage collector lets a heap grow to several times what is alive in it. */
const HEAP_SLACK = 4

/** One primary record, or two mates in input order. */
export type Mates = readonly Alignment[]

/**
 * Pairs primary records (rules 1 and 9): first those of one name that point at each other, and at
 * the end the rest of each name in input order. When too many wait, they all move to disk, and any
 * later record that may be the mate of one of them follows it there.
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
    if (!(record.flag & Flag.Paired)) return [record]
    const key = hashPair(record, this.key)
    if (this.spilledKeys?.mayHave(key)) {
      return void addPacked(this.spilled, key.major, key.minor, this.packer.pack(record))
    }
    const mate = this.waiting.meet(key, record)
    return mate && [mate, record]
  }

  /** Whether a record with the key of this pair may be waiting. */
  mayAwait(key: Fingerprint): boolean {
    return this.waiting.has(key) || this.spilledKeys?.mayHave(key) === true
  }

  endBatch(): void {
    this.waiting.packRecent()
    if (this.waiting.bytes * HEAP_SLACK <= this.budget.bytes / 2) return
    const keys = (this.spilledKeys ??= new BloomFilter(this.budget.bytes / 4))
    for (const [key, packed] of this.waiting.empty()) {
      keys.add(key)
      addPacked(this.spilled, key.major, key.minor, packed)
    }
  }

  /** Ends the adding. Yields the templates that are left, a batch at a time. */
  *rest(): Generator<Mates[]> {
    const { key, packer } = this
    this.spilledKeys = undefined
    const unmatched = new Sorter(this.budget.share(1 / 4))
    const keepUnmatched = (): Mates[][] => {
      for (const [, packed] of this.waiting.empty()) {
        const record = packer.unpack(packed)
        addPacked(unmatched, hashName(record, key).major, record.index, packed)
      }
      return []
    }
    keepUnmatched()
    yield* this.pairSorted(this.spilled, hashPair, keepUnmatched)
    yield* this.pairSorted(unmatched, hashName, () => this.unmated())
  }

  /** The rows of one key come together, so between two keys nobody who waits has a mate to come. */
  private *pairSorted(
    sorter: Sorter,
    keyOf: typeof hashPair,
    takeWaiting: () => Iterable<Mates[]>,
  ): Generator<Mates[]> {
    let batch: Mates[] = []
    let bytes = 0
    let major = -1
    for (const rows = sorter.read(); rows.next(); bytes += rows.size, major = rows.major) {
      if (bytes >= CHUNK_BYTES && (batch.length > 0 || rows.major !== major)) {
        yield batch
        batch = []
        if (rows.major !== major) {
          yield* takeWaiting()
          bytes = 0
        }
      }
      const record = this.packer.unpack(rows.text(0))
      const mate = this.waiting.meet(keyOf(record, this.key), record)
      if (mate) batch.push([mate, record])
    }
    sorter.close()
    yield batch
    yield* takeWaiting()
  }

  private *unmated(): Generator<Mates[]> {
    let batch: Mates[] = []
    let bytes = 0
    for (const [, packed] of this.waiting.empty()) {
      batch.push([this.packer.unpack(packed)])
      if ((bytes += packed.length) < CHUNK_BYTES) continue
      yield batch
      batch = []
      bytes = 0
    }
    yield batch
  }
}

function hashName(record: Alignment, key: Fingerprint): Fingerprint {
  record.hashName(key)
  return key
}

function addPacked(sorter: Sorter, major: number, minor: number, packed: string): void {
  sorter.add(major, minor, packed.length).setText(0, packed)
}

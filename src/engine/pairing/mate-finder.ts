import type { Packer } from '../../formats/records/row-alignment.js'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import type { Alignment } from '../../model/alignment.js'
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
 * Pairs primary records by name (rules 1 and 9). When too many wait, they all move to disk, and any
 * later record that may share a name with one of them follows it there.
 */
export class MateFinder {
  private readonly waiting: MateTable
  private readonly spilled: Sorter
  private spilledNames: BloomFilter | undefined

  constructor(
    private readonly budget: Budget,
    private readonly packer: Packer,
    private readonly onRepeat: (record: Alignment) => void,
  ) {
    this.waiting = new MateTable(packer)
    this.spilled = new Sorter(budget.share(1 / 4))
  }

  /** Returns the template that this record completes. */
  add(name: Fingerprint, record: Alignment): Mates | undefined {
    if (!(record.flag & Flag.Paired)) return [record]
    if (!this.spilledNames?.mayHave(name.major)) return this.meet(name, record)
    this.spill(name, this.packer.pack(record))
    return undefined
  }

  endBatch(): void {
    this.waiting.packRecent()
    if (this.waiting.bytes * HEAP_SLACK <= (5 / 8) * this.budget.bytes) return
    const names = (this.spilledNames ??= new BloomFilter(this.budget.bytes / 8))
    for (const [name, packed] of this.waiting.empty()) {
      names.add(name.major)
      this.spill(name, packed)
    }
  }

  /** Ends the adding. Yields the templates that are left, a batch at a time. */
  *rest(): Generator<Mates[]> {
    yield* this.leftAlone()
    const name = new Fingerprint()
    let batch: Mates[] = []
    let bytes = 0
    let major = -1
    for (const rows = this.spilled.read(); rows.next(); bytes += rows.size) {
      if (bytes >= CHUNK_BYTES) {
        yield batch
        batch = []
        bytes = 0
        // Rows come by name, so between two names nobody who waits has a mate to come.
        if (rows.major !== major) yield* this.leftAlone()
        else bytes = CHUNK_BYTES
      }
      major = rows.major
      const record = this.packer.unpack(rows.text(0))
      record.hashName(name)
      const mates = this.meet(name, record)
      if (mates) batch.push(mates)
    }
    this.spilled.close()
    yield batch
    yield* this.leftAlone()
  }

  private meet(name: Fingerprint, record: Alignment): Mates | undefined {
    const mate = this.waiting.meet(name, record)
    if (mate !== undefined) {
      return [typeof mate === 'string' ? this.packer.unpack(mate) : mate, record]
    }
    if (this.waiting.isRepeat) this.onRepeat(record)
    return undefined
  }

  private spill(name: Fingerprint, packed: string): void {
    this.spilled.add(name.major, name.minor, packed.length).setText(0, packed)
  }

  private *leftAlone(): Generator<Mates[]> {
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

// Finds out whether records are in coordinate order, as they are read.
import { IndexEntry } from '../../kernels/binding/abi.js'
import type { Header } from '../../model/header.js'
import { DedupError, type Problem, quote } from '../../util/errors.js'
import type { ScannedChunk } from '../records/scanned-chunk.js'

const UNPLACED = 2 ** 31 - 1

/**
 * Why the order is checked. For 'index', a record out of order is an error. For 'sort', it only
 * clears `isSorted`, but `see` refuses a reference that the header lacks.
 */
export type Purpose = 'index' | 'sort'

/** The check that these options call for, if any. */
export function orderCheckFor(
  options: { writeIndex?: boolean; indexFile?: string; sort?: boolean },
  name: string,
  header: Header,
): OrderCheck | undefined {
  if (options.sort) return new OrderCheck(name, header, 'sort')
  const isIndexed = options.writeIndex || options.indexFile !== undefined
  return isIndexed ? new OrderCheck(name, header, 'index') : undefined
}

/** Compares each record with the one seen before it. `index` is a record's place in the input. */
export class OrderCheck {
  isSorted = true
  private index = -1
  private reference = -1
  private pos = 0

  constructor(
    private readonly name: string,
    private readonly header: Header,
    private readonly purpose: Purpose,
  ) {}

  /** Checks one SAM or NDJSON record. Calls need not be in order of `index`. */
  see(index: number, rname: string, pos: number): void {
    const id = this.header.idOf(rname)
    if (id === undefined && rname !== '*' && this.purpose === 'sort') {
      throw new DedupError(`${this.name}, record ${index + 1}`, unsortableReferenceProblem(rname))
    }
    this.compare(index, pos > 0 ? (id ?? -1) : -1, pos)
  }

  seeChunk(records: ScannedChunk): void {
    for (let place = 0; place < records.scan.count && this.isSorted; place++) {
      const id = records.referenceIdAt(place)
      // The record may yet be left out, so whether this is an error is left to the sorting.
      if (id === undefined && this.purpose === 'sort') this.isSorted = false
      this.compare(records.firstIndex + place, id ?? -1, records.posAt(place))
    }
  }

  /** Checks the next records of the output, using the index entries that summarise them. */
  seeEntries(entries: Uint8Array): void {
    const view = new DataView(entries.buffer, entries.byteOffset, entries.length)
    for (let entry = 0; entry < entries.length; entry += IndexEntry.Bytes) {
      const field = (at: IndexEntry): number => view.getInt32(entry + at, true)
      const last = this.index + field(IndexEntry.Mapped) + field(IndexEntry.Unmapped)
      this.compare(this.index + 1, field(IndexEntry.Reference), field(IndexEntry.FirstPos))
      this.compare(last, field(IndexEntry.Reference), field(IndexEntry.LastPos))
    }
  }

  /** Compares a record with the previous one. `id` is its reference number, or -1 if unplaced. */
  compare(index: number, id: number, placedAt: number): void {
    const reference = id < 0 ? UNPLACED : id
    const pos = id < 0 ? 0 : placedAt
    const step = reference - this.reference || pos - this.pos
    if (step * (index - this.index) < 0) {
      this.isSorted = false
      if (this.purpose === 'index') throw this.notSorted(Math.max(index, this.index))
    }
    this.index = index
    this.reference = reference
    this.pos = pos
  }

  private notSorted(index: number): DedupError {
    return new DedupError(`${this.name}, record ${index + 1}`, {
      cause: 'the output cannot be indexed, because it is not sorted by coordinate',
      remedy: 'Add --sort, or write no index.',
    })
  }
}

export function unsortableReferenceProblem(rname: string): Problem {
  return {
    cause: `the header has no @SQ line for the reference ${quote(rname)}, and --sort takes the order of references from those lines`,
    remedy: 'Add the @SQ lines with samtools view -h -t REFERENCE.fai, or leave out --sort.',
  }
}

// Finds out whether records are in coordinate order, as they are read.
import { IndexEntry, ScanRow } from '../../kernels/binding/abi.js'
import type { Header } from '../../model/header.js'
import { DedupError, type Problem, quote } from '../../util/errors.js'
import { Page } from '../../util/page.js'
import { decodeRange } from '../../util/text.js'
import type { RecordFormat, Scan } from '../records/scan.js'
import { References } from '../references.js'

const TAB = 9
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
  private readonly references: References
  private index = -1
  private reference = -1
  private pos = 0

  constructor(
    private readonly name: string,
    header: Header,
    private readonly purpose: Purpose,
  ) {
    this.references = new References(header)
  }

  /** Checks one SAM or NDJSON record. Calls need not be in order of `index`. */
  see(index: number, rname: string, pos: number): void {
    const id = this.idOf(rname, index)
    this.compare(index, pos > 0 ? id : -1, pos)
  }

  /** Checks a chunk of scanned records. The scan's rows must be in the same buffer as `records`. */
  seeRows(format: RecordFormat, records: Uint8Array, scan: Scan, firstIndex: number): void {
    if (!this.isSorted) return
    const { bytes, view } = new Page(Buffer.from(records.buffer))
    const idsByHash = new Map<number, { high: number; id: number }>()
    for (let i = 0, row = scan.rowsAt; i < scan.count; i++, row += ScanRow.Bytes) {
      const pos = view.getInt32(row + ScanRow.Pos, true)
      const low = view.getInt32(row + ScanRow.Reference, true)
      if (format === 'bam') {
        this.compare(firstIndex + i, low, pos)
        continue
      }
      const high = view.getInt32(row + ScanRow.Reference + 4, true)
      let known = idsByHash.get(low)
      if (known?.high !== high) {
        const rname = rnameAt(bytes, view.getUint32(row + ScanRow.Start, true))
        const id = this.references.idOf(rname)
        // The record may yet be left out, so whether this is an error is left to the sorting.
        if (id === undefined && rname !== '*' && this.purpose === 'sort') this.isSorted = false
        idsByHash.set(low, (known = { high, id: id ?? -1 }))
      }
      this.compare(firstIndex + i, pos > 0 ? known.id : -1, pos)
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

  /** The number of a reference, or -1 for `*`. */
  private idOf(rname: string, index: number): number {
    const id = this.references.idOf(rname)
    if (id !== undefined || rname === '*' || this.purpose === 'index') return id ?? -1
    throw new DedupError(`${this.name}, record ${index + 1}`, unsortableReferenceProblem(rname))
  }

  private notSorted(index: number): DedupError {
    return new DedupError(`${this.name}, record ${index + 1}`, {
      cause: 'the output cannot be indexed, because it is not sorted by coordinate',
      remedy: 'Add --sort, or write no index.',
    })
  }
}

function rnameAt(bytes: Buffer, line: number): string {
  const start = bytes.indexOf(TAB, bytes.indexOf(TAB, line) + 1) + 1
  return decodeRange(bytes, start, bytes.indexOf(TAB, start))
}

export function unsortableReferenceProblem(rname: string): Problem {
  return {
    cause: `the header has no @SQ line for the reference ${quote(rname)}, and --sort takes the order of references from those lines`,
    remedy: 'Add the @SQ lines with samtools view -h -t REFERENCE.fai, or leave out --sort.',
  }
}

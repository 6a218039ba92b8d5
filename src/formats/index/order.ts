// Finds out early that records are in no order that can be indexed.
import { Row } from '../../kernels/binding/abi.js'
import type { Header } from '../../model/header.js'
import { DedupError } from '../../util/errors.js'
import { Page } from '../../util/page.js'
import { decodeRange } from '../../util/text.js'
import type { RecordFormat, Scan } from '../records/scan.js'
import { References } from '../references.js'

const TAB = 9
const UNPLACED = 2 ** 31 - 1

export function notSorted(where: string): DedupError {
  return new DedupError(where, {
    cause: 'the output cannot be indexed, because it is not sorted by coordinate',
    remedy: 'Sort it with samtools sort first, or leave out --write-index.',
  })
}

/** Compares each record with the one seen before it. They may come in any order of index. */
export class OrderCheck {
  private readonly references: References
  private index = -1
  private reference = -1
  private pos = 0

  constructor(
    private readonly name: string,
    header: Header,
  ) {
    this.references = new References(header)
  }

  /** Takes a record of SAM or NDJSON. */
  see(index: number, rname: string, pos: number): void {
    this.compare(index, pos > 0 ? this.idOf(rname) : -1, pos)
  }

  /** Takes records, with the rows of their scan in the same buffer. */
  seeRows(format: RecordFormat, records: Uint8Array, scan: Scan, firstIndex: number): void {
    const { bytes, view } = new Page(Buffer.from(records.buffer))
    let [low, high, id] = [NaN, NaN, -1]
    for (let i = 0, row = scan.rowsAt; i < scan.count; i++, row += Row.Bytes) {
      const pos = view.getInt32(row + Row.Pos, true)
      const nextLow = view.getInt32(row + Row.Reference, true)
      const nextHigh = view.getInt32(row + Row.Reference + 4, true)
      if (nextLow !== low || nextHigh !== high) {
        ;[low, high] = [nextLow, nextHigh]
        const start = view.getUint32(row + Row.Start, true)
        id = format === 'bam' ? low : this.idOf(rnameAt(bytes, start))
      }
      this.compare(firstIndex + i, format === 'sam' && pos <= 0 ? -1 : id, pos)
    }
  }

  private compare(index: number, id: number, placedAt: number): void {
    const reference = id < 0 ? UNPLACED : id
    const pos = id < 0 ? 0 : placedAt
    const step = reference - this.reference || pos - this.pos
    if (step * (index - this.index) < 0) {
      throw notSorted(`${this.name}, record ${Math.max(index, this.index) + 1}`)
    }
    this.index = index
    this.reference = reference
    this.pos = pos
  }

  private idOf(rname: string): number {
    return this.references.idOf(rname) ?? -1
  }
}

function rnameAt(bytes: Buffer, line: number): string {
  const start = bytes.indexOf(TAB, bytes.indexOf(TAB, line) + 1) + 1
  return decodeRange(bytes, start, bytes.indexOf(TAB, start))
}

import { OrderCheck } from '../../formats/index/order-check.js'
import type { RecordFormat } from '../../formats/records/scan.js'
import { References } from '../../formats/references.js'
import { asBuffer } from '../../io/buffer-pool.js'
import { NEWLINE } from '../../io/read-lines.js'
import { Bam } from '../../kernels/binding/abi.js'
import { Flag } from '../../model/flags.js'
import type { Header } from '../../model/header.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import type { RowReader } from '../../spill/spill-row.js'
import { Spool } from '../../spill/spool.js'
import { BAM_RECORDS, COMPRESSED_LINES } from '../../spill/storage.js'
import { Page } from '../../util/page.js'
import { decodeRange } from '../../util/text.js'

const TAB = 9

/**
 * Puts BAM records or SAM lines in the order of samtools sort: by reference with the unplaced last,
 * then by position, then forward before reverse, then in input order. If they are already sorted by
 * reference and position, they keep their order.
 */
export class CoordinateSorter {
  count = 0
  private readonly order: OrderCheck
  private readonly starts: Float64Array
  private readonly sorter: Sorter
  /** Holds the records for as long as they come in order. */
  private spool: Spool | undefined

  /** `name` is the input's, for messages. */
  constructor(
    private readonly format: RecordFormat,
    { name, header }: { name: string; header: Header },
    budget: Budget,
  ) {
    const storage = format === 'bam' ? BAM_RECORDS : COMPRESSED_LINES
    this.order = new OrderCheck(name, header, 'sort')
    this.starts = startsOf(new References(header))
    this.spool = new Spool(budget.share(1 / 16), storage)
    this.sorter = new Sorter(budget.share(15 / 16), storage)
  }

  /** `records` must hold only complete records. */
  add(records: Uint8Array): void {
    const page = new Page(asBuffer(records))
    for (let at = 0; at < records.length;) {
      at = this.format === 'bam' ? this.addBam(page, at) : this.addSam(page, at)
    }
  }

  /**
   * Returns the sorted rows. No record may be added afterwards. The payload of each row is one
   * record.
   */
  read(): RowReader {
    return (this.spool ?? this.sorter).read()
  }

  close(): void {
    this.spool?.close()
    this.sorter.close()
  }

  /** Returns the end of the record, as `addSam` does. */
  private addBam(page: Page, start: number): number {
    const { view } = page
    const end = start + 4 + page.word(start)
    const id = view.getInt32(start + Bam.Reference, true)
    const pos = view.getInt32(start + Bam.Pos, true) + 1
    this.addRecord(page.range(start, end), id, pos, view.getUint16(start + Bam.Flag, true))
    return end
  }

  private addSam(page: Page, start: number): number {
    const { bytes } = page
    const flagAt = bytes.indexOf(TAB, start) + 1
    const rnameAt = bytes.indexOf(TAB, flagAt) + 1
    const posAt = bytes.indexOf(TAB, rnameAt) + 1
    const end = bytes.indexOf(NEWLINE, posAt) + 1
    const flag = Number(bytes.toString('latin1', flagAt, rnameAt - 1))
    const id = this.order.idOf(decodeRange(bytes, rnameAt, posAt - 1), this.count)
    const pos = Number(bytes.toString('latin1', posAt, bytes.indexOf(TAB, posAt)))
    this.addRecord(page.range(start, end), pos > 0 ? id : -1, pos, flag)
    return end
  }

  private addRecord(record: Uint8Array, id: number, pos: number, flag: number): void {
    const { order, starts } = this
    order.compare(this.count++, id, pos)
    if (this.spool && !order.isSorted) this.moveToSorter(this.spool)
    // The sorter is quickest when the major keys lie close together and are seldom equal. Positions
    // past the end of a reference share one major key, and the minor key orders them.
    const major =
      id < 0 ? starts[starts.length - 1] : Math.min(starts[id] + pos, starts[id + 1] - 1)
    const minor = 2 * pos + (flag & Flag.Reverse ? 1 : 0)
    ;(this.spool ?? this.sorter).add(major, minor, record.length).setBytes(record)
  }

  private moveToSorter(spool: Spool): void {
    for (const rows = spool.read(); rows.next();) {
      this.sorter.add(rows.major, rows.minor, rows.size).setBytes(rows.payload())
    }
    spool.close()
    this.spool = undefined
  }
}

/** Where each reference starts when all are laid end to end, and then where the last one ends. */
function startsOf(references: References): Float64Array {
  const { count } = references
  const longest = Math.floor(Number.MAX_SAFE_INTEGER / (count + 1))
  const starts = new Float64Array(count + 1)
  for (let id = 0; id < count; id++) {
    const length = Math.max(Math.floor(references.length(id)) || 0, 0)
    starts[id + 1] = starts[id] + Math.min(length + 1, longest)
  }
  return starts
}

import { References } from '../../../formats/references.js'
import { returnBuffer } from '../../../io/buffer-pool.js'
import { Bam, ScanRow } from '../../../kernels/binding/abi.js'
import { Flag } from '../../../model/flags.js'
import { EMPTY_PAGE, Page } from '../../../util/page.js'
import { decodeText } from '../../../util/text.js'
import type { Chunk, RecordSource } from '../record-source.js'

const TAB = 0x09

/** Records with no reference sort last. */
const UNPLACED = 2 ** 31

export type MergeOrder = 'coordinate' | 'queryname'

/** Iterates over an input's records, and exposes the sort key of the current one. */
export class Cursor {
  /** In name order this alone is the key. In coordinate order it stays empty. */
  name = ''
  /** NaN for a reference that the header lacks, which has no place in any order. */
  reference = -1
  pos = 0
  isReverse = false
  private readonly chunks: AsyncIterator<Chunk>
  private readonly references: References
  private page = EMPTY_PAGE
  private row = 0
  private rowsEnd = 0
  /**
   * For SAM, caches the last reference looked up: the two halves of its name's hash, and its ID.
   */
  private named = { low: 0, high: 0, id: -1 }

  constructor(
    private readonly source: RecordSource,
    private readonly order: MergeOrder,
  ) {
    this.references = new References(source.header)
    this.chunks = source.chunks[Symbol.asyncIterator]()
  }

  /** The record's bytes. For SAM they do not include the newline. */
  get record(): Buffer {
    const start = this.page.word(this.row + ScanRow.Start)
    return this.page.bytes.subarray(start, start + this.page.word(this.row + ScanRow.Size))
  }

  /** Moves to the next record of the current chunk. If that has no more, returns false: call `load`. */
  step(): boolean {
    if ((this.row += ScanRow.Bytes) >= this.rowsEnd) return false
    if (this.order === 'queryname') this.name = this.readName()
    else this.readPosition()
    return true
  }

  /** Moves to the first record of the next chunk. False at the end. */
  async load(): Promise<boolean> {
    returnBuffer(this.page.bytes)
    this.page = EMPTY_PAGE
    const next = await this.chunks.next()
    if (next.done) return false
    const { bytes, scan } = next.value
    this.page = new Page(Buffer.from(bytes.buffer))
    this.row = scan.rowsAt - ScanRow.Bytes
    this.rowsEnd = scan.rowsAt + scan.count * ScanRow.Bytes
    return this.step() || this.load()
  }

  /**
   * Names are compared byte by byte, as in Picard. At one position the forward strand comes first,
   * as in samtools merge.
   */
  precedes(other: Cursor): boolean {
    if (this.order === 'queryname') return this.name < other.name
    if (this.reference !== other.reference) return this.reference < other.reference
    return this.pos === other.pos ? other.isReverse && !this.isReverse : this.pos < other.pos
  }

  private readName(): string {
    const { record } = this
    const [start, terminator] = this.source.format === 'bam' ? [Bam.Name, 0] : [0, TAB]
    return record.toString('latin1', start, record.indexOf(terminator, start))
  }

  private readPosition(): void {
    const { view } = this.page
    const pos = view.getInt32(this.row + ScanRow.Pos, true)
    const id = this.referenceId(pos)
    this.reference = id < 0 ? UNPLACED : id
    this.pos = id < 0 ? 0 : pos
    this.isReverse = (view.getUint16(this.row + ScanRow.Flag, true) & Flag.Reverse) !== 0
  }

  private referenceId(pos: number): number {
    const low = this.page.view.getInt32(this.row + ScanRow.Reference, true)
    if (this.source.format === 'bam') return low
    if (pos === 0) return -1
    const high = this.page.view.getInt32(this.row + ScanRow.Reference + 4, true)
    if (low !== this.named.low || high !== this.named.high) {
      this.named = { low, high, id: this.idOfName() }
    }
    return this.named.id
  }

  private idOfName(): number {
    const { record } = this
    const start = record.indexOf(TAB, record.indexOf(TAB) + 1) + 1
    const name = decodeText(record.subarray(start, record.indexOf(TAB, start)))
    return name === '*' ? -1 : (this.references.idOf(name) ?? NaN)
  }
}

/** Whether the input is in the cursor's order. Stops reading at the first record out of order. */
export async function isSorted(cursor: Cursor): Promise<boolean> {
  let reference = -1
  let pos = 0
  let name = ''
  while (cursor.step() || (await cursor.load())) {
    const isInOrder =
      cursor.reference === reference ? cursor.pos >= pos : cursor.reference > reference
    if (!isInOrder || cursor.name < name) return false
    ;({ reference, pos, name } = cursor)
  }
  return true
}

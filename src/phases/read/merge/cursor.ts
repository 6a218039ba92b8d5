import type { ScannedAlignment } from '../../../formats/records/scanned-alignment.js'
import type { ScannedChunk } from '../../../formats/records/scanned-chunk.js'
import { returnBuffer } from '../../../io/buffer-pool.js'
import { Flag } from '../../../model/flags.js'
import { toByteString } from '../../../util/text.js'
import type { Chunk, RecordSource } from '../record-source.js'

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
  alignment!: ScannedAlignment
  private readonly chunks: AsyncIterator<Chunk>
  private records: ScannedChunk | undefined
  private place = 0

  constructor(
    source: RecordSource,
    private readonly order: MergeOrder,
  ) {
    this.chunks = source.chunks[Symbol.asyncIterator]()
  }

  /** Moves to the next record of the current chunk. If that has no more, returns false: call `load`. */
  step(): boolean {
    const { records } = this
    if (!records || ++this.place >= records.scan.count) return false
    this.alignment = records.at(this.place)
    if (this.order === 'queryname') this.name = toByteString(this.alignment.qname)
    else {
      const { pos } = this.alignment
      const id = records.referenceIdAt(this.place) ?? (pos === 0 ? -1 : NaN)
      this.reference = id < 0 ? UNPLACED : id
      this.pos = id < 0 ? 0 : pos
    }
    return true
  }

  /** Moves to the first record of the next chunk. False at the end. */
  async load(): Promise<boolean> {
    if (this.records) returnBuffer(this.records.bytes)
    const next = await this.chunks.next()
    this.records = next.done ? undefined : next.value.records
    this.place = -1
    return !next.done && (this.step() || this.load())
  }

  /**
   * Names are compared byte by byte, as in Picard. At one position the forward strand comes first,
   * as in samtools merge.
   */
  precedes(other: Cursor): boolean {
    if (this.order === 'queryname') return this.name < other.name
    if (this.reference !== other.reference) return this.reference < other.reference
    if (this.pos !== other.pos) return this.pos < other.pos
    return (this.alignment.flag & Flag.Reverse) < (other.alignment.flag & Flag.Reverse)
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

import type { Alignment } from '../../model/alignment.js'
import type { Fingerprint } from '../../model/fingerprint.js'
import type { ReadGroup } from '../../model/header.js'
import type { AlignmentLine, Annotation, Read, Strand } from '../../model/lines.js'
import { decodeRange } from '../../model/text.js'
import { Page } from '../../spill/row.js'
import { Row } from '../abi.js'
import { stringify } from '../ndjson/json.js'
import type { Codec } from './codec.js'
import { ReadView } from './read-view.js'
import type { Chunk } from './source.js'

/** A packed record is its row, these fields, and its raw bytes. */
const PACKED_AT = {
  index: Row.Bytes,
  end: Row.Bytes + 8,
  fivePrime: Row.Bytes + 16,
  strand: Row.Bytes + 24,
}
const PACKED_RECORD_AT = PACKED_AT.strand + 1

/** Raw records and their rows. */
class RecordPage extends Page {
  constructor(
    bytes: Buffer,
    readonly codec: Codec,
  ) {
    super(bytes)
  }
}

export function alignmentsOf(
  { bytes, scan }: Chunk,
  firstIndex: number,
  codec: Codec,
): Alignment[] {
  const page = new RecordPage(Buffer.from(bytes.buffer), codec)
  const alignments = new Array<Alignment>(scan.count)
  for (let i = 0; i < scan.count; i++) {
    alignments[i] = new ScannedAlignment(page, scan.rowsAt + i * Row.Bytes, firstIndex + i)
  }
  return alignments
}

/** A SAM or BAM record: its raw bytes, and the row that the scan wrote for it. */
export class ScannedAlignment implements Alignment {
  readonly flag: number
  end: number | null = null
  fivePrime: number | null = null
  strand: Strand = '+'
  /** Negative until the record is annotated. */
  totalQuality = -1

  constructor(
    private readonly page: RecordPage,
    private readonly row: number,
    readonly index: number,
  ) {
    this.flag = page.view.getUint16(row + Row.Flag, true)
  }

  get pos(): number {
    return this.int(Row.Pos)
  }

  get mapq(): number {
    return this.page.bytes[this.row + Row.Mapq]
  }

  get isPlaced(): boolean {
    return this.page.bytes[this.row + Row.IsPlaced] === 1
  }

  get leadingClip(): number {
    return this.word(Row.LeadingClip)
  }

  get referenceLength(): number {
    return this.word(Row.ReferenceLength)
  }

  get trailingClip(): number {
    return this.word(Row.TrailingClip)
  }

  get qualitySum(): number {
    return this.word(Row.QualitySum)
  }

  get stem(): string {
    const { bytes, codec } = this.page
    const start = this.word(Row.Start) + codec.nameAt
    return decodeRange(bytes, start, start + bytes[this.row + Row.StemLength])
  }

  get qname(): string {
    const { bytes, codec } = this.page
    const start = this.word(Row.Start)
    return decodeRange(bytes, start + codec.nameAt, codec.nameEnd(bytes, start))
  }

  get rname(): string {
    const { codec } = this.page
    return codec.format === 'bam'
      ? codec.references.name(this.int(Row.Reference))
      : this.decode().rname
  }

  get qual(): string {
    return this.page.codec.qualities(this.record)
  }

  get readGroup(): ReadGroup {
    const { codec } = this.page
    const low = this.int(Row.ReadGroup)
    const high = this.int(Row.ReadGroup + 4)
    return (
      codec.knownReadGroup(low, high) ??
      codec.learnReadGroup(low, high, codec.readGroupId(this.record))
    )
  }

  get view(): Read {
    return new ReadView(this)
  }

  annotate({ end, fivePrime, strand, totalQuality }: Annotation): void {
    this.end = end
    this.fivePrime = fivePrime
    this.strand = strand
    this.totalQuality = totalQuality
  }

  identify(name: Fingerprint): void {
    name.set(this.int(Row.Name), this.int(Row.Name + 4), this.int(Row.Name + 8))
  }

  addReferenceTo(fingerprint: Fingerprint): void {
    fingerprint.add(this.int(Row.Reference)).add(this.int(Row.Reference + 4))
  }

  hasReferenceOf(other: ScannedAlignment): boolean {
    return (
      this.int(Row.Reference) === other.int(Row.Reference) &&
      this.int(Row.Reference + 4) === other.int(Row.Reference + 4)
    )
  }

  /** Every field. This is the slow way to any of them. */
  decode(): AlignmentLine {
    const line = this.page.codec.fields(this.record, this.index)
    if (this.totalQuality < 0) return line
    const { end, fivePrime, strand, totalQuality } = this
    return Object.assign(line, { end, fivePrime, strand, totalQuality })
  }

  toLine(): string {
    return stringify(this.decode())
  }

  pack(): string {
    const { record } = this
    const packed = Buffer.allocUnsafe(PACKED_RECORD_AT + record.length)
    this.page.bytes.copy(packed, 0, this.row, this.row + Row.Bytes)
    packed.writeUInt32LE(PACKED_RECORD_AT, Row.Start)
    packed.writeDoubleLE(this.index, PACKED_AT.index)
    packed.writeDoubleLE(this.end ?? NaN, PACKED_AT.end)
    packed.writeDoubleLE(this.fivePrime ?? NaN, PACKED_AT.fivePrime)
    packed.set(record, PACKED_RECORD_AT)
    packed.write(this.strand, PACKED_AT.strand, 'latin1')
    return packed.toString('latin1')
  }

  unpack(packed: string): Alignment {
    const bytes = Buffer.from(packed, 'latin1')
    const page = new RecordPage(bytes, this.page.codec)
    const alignment = new ScannedAlignment(page, 0, numberAt(bytes, PACKED_AT.index)!)
    alignment.annotate({
      end: numberAt(bytes, PACKED_AT.end),
      fivePrime: numberAt(bytes, PACKED_AT.fivePrime),
      strand: packed[PACKED_AT.strand] === '-' ? '-' : '+',
      totalQuality: alignment.qualitySum,
    })
    return alignment
  }

  private get record(): Buffer {
    const start = this.word(Row.Start)
    return this.page.bytes.subarray(start, start + this.word(Row.Size))
  }

  private int(field: number): number {
    return this.page.view.getInt32(this.row + field, true)
  }

  private word(field: number): number {
    return this.page.view.getUint32(this.row + field, true)
  }
}

/** Small numbers come back as integers, which keeps V8 from boxing these fields in every record. */
function numberAt(bytes: Buffer, at: number): number | null {
  const value = bytes.readDoubleLE(at)
  if (Number.isNaN(value)) return null
  return value === (value | 0) ? value | 0 : value
}

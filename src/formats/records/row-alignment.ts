import type { Alignment } from '../../model/alignment.js'
import type { Fingerprint } from '../../model/fingerprint.js'
import type { ReadGroup } from '../../model/header.js'
import type { AlignmentLine, Annotation, Read, Strand } from '../../model/lines.js'
import { Page } from '../../spill/row.js'
import { Row } from '../abi.js'
import { joined } from '../ndjson/json.js'
import type { ReadGroups } from './read-groups.js'
import { ReadView } from './read-view.js'

/** Raw records and their rows. `source` is what all the records of their input share. */
export class RowPage<
  Source extends { readGroups: ReadGroups } = { readGroups: ReadGroups },
> extends Page {
  constructor(
    bytes: Buffer,
    readonly source: Source,
  ) {
    super(bytes)
  }

  word(at: number): number {
    return this.view.getUint32(at, true)
  }
}

/** A record of any format: its raw bytes, and the row that a kernel wrote for it. */
export abstract class RowAlignment<Where extends RowPage = RowPage> implements Alignment {
  readonly flag: number
  end: number | null = null
  fivePrime: number | null = null
  strand: Strand = '+'
  totalQuality = -1

  abstract readonly qname: string
  abstract readonly stem: string
  abstract readonly rname: string
  abstract readonly qual: string

  constructor(
    protected readonly page: Where,
    protected readonly row: number,
    readonly index: number,
  ) {
    this.flag = page.view.getUint16(row + Row.Flag, true)
  }

  /** Every field. This is the slow way to any of them. */
  abstract decode(): AlignmentLine
  abstract toLine(): Buffer
  abstract pack(): string
  abstract unpack(packed: string): Alignment
  protected abstract readGroupId(): unknown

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

  get readGroup(): ReadGroup {
    const { readGroups } = this.page.source
    const low = this.int(Row.ReadGroup)
    const high = this.int(Row.ReadGroup + 4)
    return readGroups.find(low, high) ?? readGroups.learn(low, high, this.readGroupId())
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

  hasReferenceOf(other: RowAlignment): boolean {
    return (
      this.int(Row.Reference) === other.int(Row.Reference) &&
      this.int(Row.Reference + 4) === other.int(Row.Reference + 4)
    )
  }

  protected get record(): Buffer {
    const start = this.word(Row.Start)
    return this.page.bytes.subarray(start, start + this.word(Row.Size))
  }

  protected get annotation(): Annotation {
    const { end, fivePrime, strand, totalQuality } = this
    return { end, fivePrime, strand, totalQuality }
  }

  /** Takes a line that has no annotation yet. */
  protected withAnnotation(line: Buffer): Buffer {
    const { end, fivePrime, strand, totalQuality } = this
    return joined(
      line.subarray(0, -1),
      `,"end":${end},"fivePrime":${fivePrime},"strand":"${strand}","totalQuality":${totalQuality}}`,
    )
  }

  /** A page of its own for this record: the row, and from `recordAt` on the raw bytes. */
  protected copyWithRow(rowBytes: number, recordAt: number): Buffer {
    const { record } = this
    const copy = Buffer.allocUnsafe(recordAt + record.length)
    this.page.bytes.copy(copy, 0, this.row, this.row + rowBytes)
    copy.writeUInt32LE(recordAt, Row.Start)
    copy.set(record, recordAt)
    return copy
  }

  protected int(field: number): number {
    return this.page.view.getInt32(this.row + field, true)
  }

  protected word(field: number): number {
    return this.page.word(this.row + field)
  }
}

/** NaN stands for null. Small numbers come back as integers, so that V8 does not box them. */
export function numberAt({ view }: Page, at: number): number | null {
  const value = view.getFloat64(at, true)
  if (Number.isNaN(value)) return null
  return value === (value | 0) ? value | 0 : value
}

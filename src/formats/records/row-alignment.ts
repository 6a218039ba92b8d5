import { Page } from '../../io/page.js'
import type { Alignment } from '../../model/alignment.js'
import type { Fingerprint } from '../../model/fingerprint.js'
import type { ReadGroup } from '../../model/header.js'
import type { AlignmentLine, Annotation, Read, Strand } from '../../model/lines.js'
import type { LineSink } from '../../model/sink.js'
import { Row } from '../abi.js'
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
  protected abstract readonly nameStart: number
  abstract readonly rname: string
  abstract readonly qual: string
  abstract readonly tags: Read['tags']

  constructor(
    protected readonly page: Where,
    protected readonly row: number,
    readonly index: number,
  ) {
    this.flag = page.view.getUint16(row + Row.Flag, true)
  }

  /** Every field. This is the slow way to any of them. */
  abstract decode(): AlignmentLine
  abstract writeLine(out: LineSink): void
  abstract pack(): string
  abstract unpack(packed: string): Alignment
  protected abstract readGroupId(): unknown

  get bytes(): Uint8Array {
    return this.page.bytes
  }

  get tileStart(): number | undefined {
    const at = this.page.bytes[this.row + Row.TileAt]
    return at === 0 ? undefined : this.nameStart + at
  }

  get referenceLow(): number {
    return this.int(Row.Reference)
  }

  get referenceHigh(): number {
    return this.int(Row.Reference + 4)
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

  protected get record(): Buffer {
    const start = this.word(Row.Start)
    return this.page.bytes.subarray(start, start + this.word(Row.Size))
  }

  /** The raw bytes, less `cut` at their end. Faster than `record`, where no Buffer is needed. */
  protected range(cut = 0): Uint8Array {
    const start = this.word(Row.Start)
    return this.page.range(start, start + this.word(Row.Size) - cut)
  }

  protected get annotation(): Annotation {
    const { end, fivePrime, strand, totalQuality } = this
    return { end, fivePrime, strand, totalQuality }
  }

  /** Ends a line that has no annotation yet, and no closing brace. */
  protected writeAnnotation(out: LineSink): void {
    out.appendText(',"end":').appendNumber(this.end)
    out.appendText(',"fivePrime":').appendNumber(this.fivePrime)
    out.appendText(',"strand":"').appendText(this.strand)
    out.appendText('","totalQuality":').appendNumber(this.totalQuality).appendText('}')
  }

  /** A page of its own for this record: the row, and from `recordAt` on the raw bytes. */
  protected copyWithRow(rowBytes: number, recordAt: number): Buffer {
    const record = this.range()
    const copy = Buffer.allocUnsafe(recordAt + record.length)
    copy.set(this.page.range(this.row, this.row + rowBytes))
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

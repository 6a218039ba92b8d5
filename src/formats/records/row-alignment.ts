import { ScanRow } from '../../kernels/binding/abi.js'
import type { Alignment } from '../../model/alignment.js'
import type { Header, ReadGroup } from '../../model/header.js'
import type { AlignmentLine, Annotation, OtherFields, Pixel, Strand } from '../../model/lines.js'
import { type TagChanges, withChanges } from '../../model/tag-changes.js'
import type { Fingerprint } from '../../util/fingerprint.js'
import { Page } from '../../util/page.js'
import type { LineSink } from '../../util/text-sink.js'
import type { ReadGroups } from './read-groups.js'

/** What all the records of one input share. */
export interface RowSource {
  header: Header
  readGroups: ReadGroups
}

/** Raw records and their rows. */
export class RowPage<Source extends RowSource = RowSource> extends Page {
  constructor(
    bytes: Buffer,
    readonly source: Source,
  ) {
    super(bytes)
  }
}

/**
 * Copies a record out of its batch, so that it can be kept after the batch's buffer is released.
 * The copy is a Latin-1 string, with one character for each byte.
 */
export interface Packer {
  pack(record: Alignment): string
  unpack(packed: string): Alignment
}

/** A record of any format: its raw bytes, and the row that a kernel wrote for it. */
export abstract class RowAlignment<Where extends RowPage = RowPage> implements Alignment {
  readonly flag: number
  end: number | null = null
  fivePrime: number | null = null
  strand: Strand = '+'
  totalQuality = -1
  /** The changes made to the record's tags since it was read. */
  tagChanges: TagChanges | undefined = undefined

  abstract readonly qname: string
  abstract readonly templateName: string
  abstract readonly otherFields: OtherFields | undefined
  abstract readonly highQualitySum: number
  abstract readonly rname: string
  abstract readonly qual: string
  /** The tags as they were read, before any change. */
  protected abstract readonly ownTags: AlignmentLine['tags']

  constructor(
    protected readonly page: Where,
    protected readonly row: number,
    readonly index: number,
  ) {
    this.flag = page.view.getUint16(row + ScanRow.Flag, true)
  }

  abstract toLine(): AlignmentLine
  /** Appends the record as an NDJSON line, without a newline. */
  abstract writeLine(out: LineSink): void
  protected abstract readGroupId(): unknown

  /** `start` and `stop` are the offsets of the record's raw bytes in the page. */
  get start(): number {
    return this.word(ScanRow.Start)
  }

  get stop(): number {
    return this.start + this.word(ScanRow.Size)
  }

  get reference(): string {
    const { rname } = this
    const { aliases } = this.page.source.header
    return aliases.size > 0 ? (aliases.get(rname)?.name ?? rname) : rname
  }

  get tags(): AlignmentLine['tags'] {
    return this.tagChanges ? withChanges(this.ownTags, this.tagChanges) : this.ownTags
  }

  get cigar(): string {
    return this.toLine().cigar
  }

  get rnext(): string {
    return this.toLine().rnext
  }

  get pnext(): number {
    return this.toLine().pnext
  }

  get tlen(): number {
    return this.toLine().tlen
  }

  get seq(): string {
    return this.toLine().seq
  }

  get pixel(): Pixel | undefined {
    const [tile, x, y] = [this.int(ScanRow.Tile), this.int(ScanRow.X), this.int(ScanRow.Y)]
    if ((tile | x | y) < 0) return undefined
    return { tile, x, y, hasUmi: this.page.bytes[this.row + ScanRow.HasUmi] === 1 }
  }

  get pos(): number {
    return this.int(ScanRow.Pos)
  }

  get mapq(): number {
    return this.page.bytes[this.row + ScanRow.Mapq]
  }

  get isPlaced(): boolean {
    return this.page.bytes[this.row + ScanRow.IsPlaced] === 1
  }

  get leadingClip(): number {
    return this.word(ScanRow.LeadingClip)
  }

  get referenceLength(): number {
    return this.word(ScanRow.ReferenceLength)
  }

  get trailingClip(): number {
    return this.word(ScanRow.TrailingClip)
  }

  get qualitySum(): number {
    return this.word(ScanRow.QualitySum)
  }

  get readGroup(): ReadGroup {
    const { readGroups } = this.page.source
    const low = this.int(ScanRow.ReadGroup)
    const high = this.int(ScanRow.ReadGroup + 4)
    return readGroups.find(low, high) ?? readGroups.learn(low, high, this.readGroupId())
  }

  annotate({ end, fivePrime, strand, totalQuality }: Annotation): void {
    this.end = end
    this.fivePrime = fivePrime
    this.strand = strand
    this.totalQuality = totalQuality
  }

  changeTags(changes: TagChanges): void {
    this.tagChanges = this.tagChanges ? withChanges(this.tagChanges, changes, true) : changes
  }

  sharesReferenceWith(other: RowAlignment): boolean {
    return (
      this.int(ScanRow.Reference) === other.int(ScanRow.Reference) &&
      this.int(ScanRow.Reference + 4) === other.int(ScanRow.Reference + 4)
    )
  }

  hashEnd(key: Fingerprint): void {
    const position = this.fivePrime!
    const low = position | 0
    const high = position === low ? 0 : (position - low) / 0x100000000
    const strand = this.strand === '+' ? 0 : 1
    key.addFour(
      this.int(ScanRow.Reference),
      this.int(ScanRow.Reference + 4),
      low,
      (high << 1) | strand,
    )
  }

  hashMatePositions(name: Fingerprint): void {
    name.add(this.int(ScanRow.Mates))
  }

  hashName(name: Fingerprint): void {
    name.set(this.int(ScanRow.Name), this.int(ScanRow.Name + 4), this.int(ScanRow.Name + 8))
  }

  protected get record(): Buffer {
    const start = this.word(ScanRow.Start)
    return this.page.bytes.subarray(start, start + this.word(ScanRow.Size))
  }

  /** The raw bytes without the last `cut` of them. Faster than `record`, but not a Buffer. */
  protected range(cut = 0): Uint8Array {
    const start = this.word(ScanRow.Start)
    return this.page.range(start, start + this.word(ScanRow.Size) - cut)
  }

  protected get annotation(): Annotation {
    const { end, fivePrime, strand, totalQuality } = this
    return { end, fivePrime, strand, totalQuality }
  }

  /** Appends the annotation and the closing brace to a line that has neither. */
  protected writeAnnotation(out: LineSink): void {
    out.appendText(',"end":').appendNumber(this.end)
    out.appendText(',"fivePrime":').appendNumber(this.fivePrime)
    out.appendText(',"strand":"').appendText(this.strand)
    out.appendText('","totalQuality":').appendNumber(this.totalQuality).appendText('}')
  }

  /**
   * Copies this record into a buffer of its own, with its row first and its raw bytes from
   * `recordAt` on.
   */
  protected copyWithRow(rowBytes: number, recordAt: number): Buffer {
    const record = this.range()
    const copy = Buffer.allocUnsafe(recordAt + record.length)
    copy.set(this.page.range(this.row, this.row + rowBytes))
    copy.writeUInt32LE(recordAt, ScanRow.Start)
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

/**
 * Reads a double, in which NaN stands for null. Small numbers come back as integers, which V8 does
 * not box.
 */
export function numberAt({ view }: Page, at: number): number | null {
  const value = view.getFloat64(at, true)
  if (Number.isNaN(value)) return null
  return value === (value | 0) ? value | 0 : value
}

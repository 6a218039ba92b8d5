import type { ChunkWriter } from '../../io/chunk-writer.js'
import { HIGH_QUALITY, ScanRow } from '../../kernels/binding/abi.js'
import type { MemoryRange, Wasm } from '../../kernels/binding/wasm.js'
import { WireRow, WireTrait } from '../../kernels/binding/wire-abi.js'
import { sumOfQualities, totalQualityOf } from '../../model/alignment.js'
import type { AlignmentLine, Annotation, OtherFields } from '../../model/lines.js'
import { DedupError, type Problem } from '../../util/errors.js'
import type { FloatStyle } from '../../util/floats.js'
import { decodeText, encodeText } from '../../util/text.js'
import { editFields } from '../records/edit-fields.js'
import { numberAt, RowAlignment } from '../records/row-alignment.js'
import { formatRecord } from '../sam/fields.js'
import { inDeclaredOrder, parseTagTypes } from '../sam/tags.js'
import { ALIGNMENT_FIELDS, canonicalAlignment } from './canonical-form.js'
import type { WirePage } from './wire-page.js'
import { writeEditedLine } from './write-edited-line.js'

/** A record read from NDJSON: its JSON text, and the row that scanWire wrote for it. */
export class WireAlignment extends RowAlignment<WirePage> {
  private isLineStale = false
  private others: OtherFields | undefined = undefined

  constructor(page: WirePage, row: number) {
    super(page, row, numberAt(page, row + WireRow.Index)!)
    if (!this.isAnnotated) return
    this.end = numberAt(page, row + WireRow.End)
    this.fivePrime = numberAt(page, row + WireRow.FivePrime)
    this.strand = this.word(WireRow.Traits) & WireTrait.Reverse ? '-' : '+'
    this.totalQuality = numberAt(page, row + WireRow.TotalQuality)!
  }

  get lineNumber(): number | undefined {
    return this.page.lineNumber(this.row)
  }

  /** Whether the input line had the fields that annotate-5p adds. */
  get isAnnotated(): boolean {
    return (this.word(WireRow.Traits) & WireTrait.Annotated) !== 0
  }

  get qname(): string {
    return this.page.string(this.row, WireRow.Qname)
  }

  protected get ownHighQualitySum(): number {
    return sumOfQualities(this.ownQual, HIGH_QUALITY)
  }

  get templateName(): string {
    // The row stores the templateName's length in one byte, and JSON escapes can make a name longer than
    // 255 bytes, so only the low bytes of the two lengths are compared.
    const length = this.word(WireRow.Qname + 4) - this.word(WireRow.Qname) - 2
    const hasSuffix = (length & 0xff) !== this.page.bytes[this.row + ScanRow.TemplateNameLength]
    return hasSuffix ? this.qname.slice(0, -2) : this.qname
  }

  get rname(): string {
    return this.page.string(this.row, WireRow.Rname)
  }

  get cigar(): string {
    return this.page.string(this.row, WireRow.Cigar)
  }

  get pnext(): number {
    return this.toLine().pnext
  }

  get tlen(): number {
    return this.toLine().tlen
  }

  get rnext(): string {
    return this.page.string(this.row, WireRow.Rnext)
  }

  protected get ownSeq(): string {
    return this.toLine().seq
  }

  protected get ownQual(): string {
    return this.page.string(this.row, WireRow.Qual)
  }

  protected ownTags(): AlignmentLine['tags'] {
    const { page, row } = this
    const tagTypes = page.value(row, WireRow.TagTypes) as string | undefined
    return inDeclaredOrder(page.value(row, WireRow.Tags) as AlignmentLine['tags'], tagTypes)
  }

  get otherFields(): OtherFields | undefined {
    return (this.others ??= this.page.otherFields(this.row, ALIGNMENT_FIELDS))
  }

  override tagType(name: string): string | undefined {
    if (this.edit?.tags) return super.tagType(name)
    return parseTagTypes((this.page.value(this.row, WireRow.TagTypes) ?? '') as string).get(name)
  }

  override annotate(annotation: Annotation): void {
    super.annotate(annotation)
    this.isLineStale = true
  }

  toLine(): AlignmentLine {
    const line = editFields(JSON.parse(decodeText(this.bytes)) as AlignmentLine, this.edit)
    if (this.edit?.qual !== undefined && 'totalQuality' in line) {
      line.totalQuality = totalQualityOf(this)
    }
    const { end, fivePrime, strand, totalQuality } = this
    return this.isLineStale ? Object.assign(line, { end, fivePrime, strand, totalQuality }) : line
  }

  /** Appends the line, with its annotation and its edit, and without a newline. */
  writeLine(out: ChunkWriter): void {
    const { edit, isLineStale } = this
    if (!edit && !isLineStale) return void out.append(this.range())
    if (edit && !isLineStale && writeEditedLine(out, this.page, this.row, edit)) return
    if (edit || this.word(WireRow.Traits) !== 0) {
      return void out.appendText(canonicalAlignment(this.toLine()))
    }
    out.append(this.range(1)).appendText(',"end":').appendNumber(this.end)
    out.appendText(',"fivePrime":').appendNumber(this.fivePrime)
    out.appendText(',"strand":"').appendText(this.strand)
    out.appendText('","totalQuality":').appendNumber(this.totalQuality).appendText('}')
  }

  /** The SAM line, unchecked and without its newline. */
  toSam(wasm: Wasm, floats: FloatStyle): MemoryRange {
    const qnameAt = wasm.copyIn(this.range()) + this.word(WireRow.Qname)
    const at = wasm.allocate(this.word(ScanRow.Size))
    const end = wasm.kernels.jsonToSam(qnameAt, at)
    if (end > 0) return { at, length: end - at }
    const text = encodeText(formatRecord(this.toLine(), floats))
    return { at: wasm.copyIn(text), length: text.length }
  }

  refuse(problem: Problem): DedupError {
    const place = this.lineNumber ? `line ${this.lineNumber}` : `record ${this.index + 1}`
    return new DedupError(`${this.page.source.name}, ${place}`, problem)
  }

  protected readGroupId(): unknown {
    return this.tags.RG
  }
}

import { HIGH_QUALITY, ScanRow } from '../../kernels/binding/abi.js'
import type { MemoryRange, Wasm } from '../../kernels/binding/wasm.js'
import { WireRow, WireTrait } from '../../kernels/binding/wire-abi.js'
import type { AlignmentLine, Annotation, OtherFields } from '../../model/lines.js'
import { DedupError, type Problem } from '../../util/errors.js'
import type { FloatStyle } from '../../util/floats.js'
import { decodeText, encodeText } from '../../util/text.js'
import type { LineSink } from '../../util/text-sink.js'
import { numberAt, RowAlignment } from '../records/row-alignment.js'
import { changeTagsOf } from '../records/tag-changes.js'
import { formatRecord } from '../sam/fields.js'
import { inDeclaredOrder } from '../sam/tags.js'
import { canonicalAlignment } from './canonical-form.js'
import type { WirePage } from './wire-page.js'
import { writeRetagged } from './write-retagged.js'

const PHRED_OFFSET = 33

const OWN_FIELDS = (
  'type index qname flag rname pos mapq cigar rnext pnext tlen seq qual tags tagTypes verbatim ' +
  'end fivePrime strand totalQuality'
).split(' ')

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

  /** The offset of the flag's value in the page. */
  get flagStart(): number {
    return this.page.startOf(this.row, WireRow.Flag)
  }

  /** Whether the input line had the fields that annotate-5p adds. */
  get isAnnotated(): boolean {
    return (this.word(WireRow.Traits) & WireTrait.Annotated) !== 0
  }

  get qname(): string {
    return this.page.string(this.row, WireRow.Qname)
  }

  get highQualitySum(): number {
    const { qual } = this
    let sum = 0
    for (let i = 0; i < qual.length; i++) {
      const quality = qual.charCodeAt(i) - PHRED_OFFSET
      if (quality >= HIGH_QUALITY) sum += quality
    }
    return sum
  }

  get templateName(): string {
    // The row stores the templateName's length in one byte, and JSON escapes can make a name longer than
    // 255 bytes, so only the low bytes of the two lengths are compared.
    const length = this.word(WireRow.Qname + 4) - this.word(WireRow.Qname) - 2
    const hasSuffix = (length & 0xff) !== this.page.bytes[this.row + ScanRow.TemplateNameLength]
    return hasSuffix ? this.qname.slice(0, -2) : this.qname
  }

  get rname(): string {
    return this.page.rname(this.row)
  }

  /**
   * Finds the CIGAR in the text between rname and qual, without parsing the line. If users have
   * added fields, the whole line is parsed instead.
   */
  override get cigar(): string {
    const { page, row } = this
    if (page.has(row, WireRow.Others)) return super.cigar
    const fields = page.bytes.toString(
      'latin1',
      page.endOf(row, WireRow.Rname),
      page.startOf(row, WireRow.Qual),
    )
    return /"cigar":"([^"\\]*)"/.exec(fields)?.[1] ?? super.cigar
  }

  get qual(): string {
    return this.page.string(this.row, WireRow.Qual)
  }

  protected get ownTags(): AlignmentLine['tags'] {
    const { page, row } = this
    const tagTypes = page.value(row, WireRow.TagTypes) as string | undefined
    return inDeclaredOrder(page.value(row, WireRow.Tags) as AlignmentLine['tags'], tagTypes)
  }

  get otherFields(): OtherFields | undefined {
    return (this.others ??= this.page.otherFields(this.row, OWN_FIELDS))
  }

  override annotate(annotation: Annotation): void {
    super.annotate(annotation)
    this.isLineStale = true
  }

  toLine(): AlignmentLine {
    const line = JSON.parse(decodeText(this.record)) as AlignmentLine
    if (this.tagChanges) changeTagsOf(line, this.tagChanges)
    return this.isLineStale ? Object.assign(line, this.annotation) : line
  }

  writeLine(out: LineSink): void {
    if (this.tagChanges) writeRetagged(out, this.page, this.row, this.tagChanges)
    else if (!this.isLineStale) out.append(this.range())
    else if (this.word(WireRow.Traits) === 0) this.writeAnnotation(out.append(this.range(1)))
    else out.appendText(canonicalAlignment(this.toLine()))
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

  pack(): string {
    return this.copyWithRow(WireRow.Bytes, WireRow.Bytes).toString('latin1')
  }

  refuse(problem: Problem): DedupError {
    const place = this.lineNumber ? `line ${this.lineNumber}` : `record ${this.index + 1}`
    return new DedupError(`${this.page.source.name}, ${place}`, problem)
  }

  protected readGroupId(): unknown {
    return this.tags.RG
  }
}

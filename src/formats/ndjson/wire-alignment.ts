import { Row, WireRow, WireTrait } from '../../kernels/binding/abi.js'
import type { Region, Wasm } from '../../kernels/binding/wasm.js'
import type { AlignmentLine, Annotation, OtherFields } from '../../model/lines.js'
import { DedupError, type Problem } from '../../util/errors.js'
import type { FloatStyle } from '../../util/floats.js'
import { omit, parseString, stringify } from '../../util/json.js'
import { encodeText } from '../../util/text.js'
import type { LineSink } from '../../util/text-sink.js'
import { numberAt, RowAlignment, RowPage, type RowSource } from '../records/row-alignment.js'
import { formatRecord } from '../sam/fields.js'

const OWN_FIELDS = (
  'type index qname flag rname pos mapq cigar rnext pnext tlen seq qual tags tagTypes verbatim ' +
  'end fivePrime strand totalQuality'
).split(' ')

export interface WireSource extends RowSource {
  name: string
}

/** Lines in plain form, and their rows. */
export class WirePage extends RowPage<WireSource> {
  private last = { low: 0, high: 0, rname: '' }

  /** Neighbours mostly share it, and making a string is slow. */
  rname(row: number): string {
    const low = this.word(row + Row.Reference) | 0
    const high = this.word(row + Row.Reference + 4) | 0
    if (low !== this.last.low || high !== this.last.high) {
      this.last = { low, high, rname: this.text(row, WireRow.Rname) }
    }
    return this.last.rname
  }

  /** One of the strings whose place a row gives. */
  text(row: number, field: number): string {
    const start = this.word(row + Row.Start)
    return parseString(
      this.bytes,
      start + this.word(row + field),
      start + this.word(row + field + 4),
    )
  }
}

/** A record that came as JSON: its text, and the row that the scan wrote for it. */
export class WireAlignment extends RowAlignment<WirePage> {
  private isLineStale = false

  constructor(
    page: WirePage,
    row: number,
    private readonly lineNumber?: number,
  ) {
    super(page, row, numberAt(page, row + WireRow.Index)!)
    if (!this.isAnnotated) return
    this.end = numberAt(page, row + WireRow.End)
    this.fivePrime = numberAt(page, row + WireRow.FivePrime)
    this.strand = this.word(WireRow.IsReverse) ? '-' : '+'
    this.totalQuality = numberAt(page, row + WireRow.TotalQuality)!
  }

  /** Whether the line came with an annotation. */
  get isAnnotated(): boolean {
    return (this.word(WireRow.Traits) & WireTrait.Annotated) !== 0
  }

  get qname(): string {
    return this.page.text(this.row, WireRow.Qname)
  }

  get stem(): string {
    // The row has a byte for the stem's length, and escapes can make a name longer than that.
    const length = this.nameEnd - this.nameStart
    const hasSuffix = (length & 0xff) !== this.page.bytes[this.row + Row.StemLength]
    return hasSuffix ? this.qname.slice(0, -2) : this.qname
  }

  private get nameStart(): number {
    return this.word(Row.Start) + this.word(WireRow.Qname) + 1
  }

  private get nameEnd(): number {
    return this.word(Row.Start) + this.word(WireRow.Qname + 4) - 1
  }

  get rname(): string {
    return this.page.rname(this.row)
  }

  get qual(): string {
    return this.page.text(this.row, WireRow.Qual)
  }

  get tags(): AlignmentLine['tags'] {
    return this.toLine().tags
  }

  get otherFields(): OtherFields | undefined {
    return this.word(WireRow.Traits) & WireTrait.OtherFields
      ? omit(this.toLine(), OWN_FIELDS)
      : undefined
  }

  override annotate(annotation: Annotation): void {
    super.annotate(annotation)
    this.isLineStale = true
  }

  toLine(): AlignmentLine {
    const line = JSON.parse(this.record.toString('latin1')) as AlignmentLine
    return this.isLineStale ? Object.assign(line, this.annotation) : line
  }

  writeLine(out: LineSink): void {
    if (!this.isLineStale) out.append(this.range())
    else if (this.word(WireRow.Traits) === 0) this.writeAnnotation(out.append(this.range(1)))
    else out.appendText(stringify(this.toLine()))
  }

  /** The SAM line, unchecked and without its newline. */
  toSam(wasm: Wasm, floats: FloatStyle): Region {
    const qnameAt = wasm.copyIn(this.range()) + this.word(WireRow.Qname)
    const at = wasm.allocate(this.word(Row.Size))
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

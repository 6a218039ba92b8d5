import type { Alignment } from '../../model/alignment.js'
import type { AlignmentLine } from '../../model/lines.js'
import type { LineSink } from '../../model/sink.js'
import { decodeRange } from '../../model/text.js'
import { Row } from '../abi.js'
import type { Codec } from './codec.js'
import { numberAt, RowAlignment, RowPage } from './row-alignment.js'
import type { Chunk } from './source.js'

/** A packed record is its row, these fields, and its raw bytes. */
const enum Packed {
  Index = Row.Bytes,
  End = Index + 8,
  FivePrime = End + 8,
  IsReverse = FivePrime + 8,
  Record = IsReverse + 1,
}

export function alignmentsOf(
  { bytes, scan }: Chunk,
  firstIndex: number,
  codec: Codec,
): Alignment[] {
  const page = new RowPage(Buffer.from(bytes.buffer), codec)
  const alignments = new Array<Alignment>(scan.count)
  for (let i = 0; i < scan.count; i++) {
    alignments[i] = new ScannedAlignment(page, scan.rowsAt + i * Row.Bytes, firstIndex + i)
  }
  return alignments
}

/** A SAM or BAM record. */
export class ScannedAlignment extends RowAlignment<RowPage<Codec>> {
  // V8 does not inline a default constructor.
  constructor(page: RowPage<Codec>, row: number, index: number) {
    super(page, row, index)
  }

  protected get nameStart(): number {
    return this.word(Row.Start) + this.page.source.nameAt
  }

  private get nameEnd(): number {
    return this.nameStart + this.page.bytes[this.row + Row.StemLength]
  }

  get stem(): string {
    return decodeRange(this.page.bytes, this.nameStart, this.nameEnd)
  }

  get qname(): string {
    const { bytes, source } = this.page
    const start = this.word(Row.Start)
    return decodeRange(bytes, start + source.nameAt, source.nameEnd(bytes, start))
  }

  get rname(): string {
    return this.page.source.rname(this.record)
  }

  get qual(): string {
    return this.page.source.qualities(this.record)
  }

  get tags(): AlignmentLine['tags'] {
    return this.page.source.tags(this.range(), this.index)
  }

  decode(): AlignmentLine {
    const line = this.page.source.fields(this.record, this.index)
    return this.isAnnotated ? Object.assign(line, this.annotation) : line
  }

  writeLine(out: LineSink): void {
    out.append(this.page.source.openLine(this.range(), this.index))
    if (this.isAnnotated) this.writeAnnotation(out)
    else out.appendText('}')
  }

  pack(): string {
    const packed = this.copyWithRow(Row.Bytes, Packed.Record)
    packed.writeDoubleLE(this.index, Packed.Index)
    packed.writeDoubleLE(this.end ?? NaN, Packed.End)
    packed.writeDoubleLE(this.fivePrime ?? NaN, Packed.FivePrime)
    packed[Packed.IsReverse] = Number(this.strand === '-')
    return packed.toString('latin1')
  }

  unpack(packed: string): Alignment {
    const page = new RowPage(Buffer.from(packed, 'latin1'), this.page.source)
    const alignment = new ScannedAlignment(page, 0, numberAt(page, Packed.Index)!)
    alignment.annotate({
      end: numberAt(page, Packed.End),
      fivePrime: numberAt(page, Packed.FivePrime),
      strand: page.bytes[Packed.IsReverse] ? '-' : '+',
      totalQuality: alignment.qualitySum,
    })
    return alignment
  }

  protected readGroupId(): string {
    return this.page.source.readGroupId(this.record)
  }

  private get isAnnotated(): boolean {
    return this.totalQuality >= 0
  }
}

import { Fault, ScanRow } from '../../kernels/binding/abi.js'
import type { AlignmentLine } from '../../model/lines.js'
import { decodeRange } from '../../util/text.js'
import type { LineSink } from '../../util/text-sink.js'
import type { Codec } from './codec.js'
import { numberAt, type Packer, RowAlignment, RowPage } from './row-alignment.js'
import { changeTagsOf } from './tag-changes.js'

/** A packed record is its row, these fields, and its raw bytes. */
const enum Packed {
  Index = ScanRow.Bytes,
  End = Index + 8,
  FivePrime = End + 8,
  IsReverse = FivePrime + 8,
  Record = IsReverse + 1,
}

export function scannedPacker(codec: Codec): Packer {
  return {
    pack: (record: ScannedAlignment) => record.pack(),
    unpack(packed) {
      const page = new RowPage(Buffer.from(packed, 'latin1'), codec)
      const alignment = new ScannedAlignment(page, 0, numberAt(page, Packed.Index)!)
      alignment.annotate({
        end: numberAt(page, Packed.End),
        fivePrime: numberAt(page, Packed.FivePrime),
        strand: page.bytes[Packed.IsReverse] ? '-' : '+',
        totalQuality: alignment.qualitySum,
      })
      return alignment
    },
  }
}

/** A SAM or BAM record. */
export class ScannedAlignment extends RowAlignment<RowPage<Codec>> {
  private get nameStart(): number {
    return this.start + this.page.source.nameAt
  }

  private get nameEnd(): number {
    return this.nameStart + this.page.bytes[this.row + ScanRow.TemplateNameLength]
  }

  get otherFields(): undefined {
    return undefined
  }

  get highQualitySum(): number {
    return this.word(ScanRow.HighQualitySum)
  }

  get templateName(): string {
    return decodeRange(this.page.bytes, this.nameStart, this.nameEnd)
  }

  get qname(): string {
    return this.page.source.decoder.qname(this.page, this.start, this.stop)
  }

  get rname(): string {
    return this.page.source.decoder.rname(this.page, this.start, this.stop)
  }

  override get cigar(): string {
    return this.page.source.decoder.cigar(this.page, this.start, this.stop)
  }

  override get rnext(): string {
    return this.page.source.decoder.rnext(this.page, this.start, this.stop)
  }

  override get pnext(): number {
    return this.page.source.decoder.pnext(this.page, this.start, this.stop)
  }

  override get tlen(): number {
    return this.page.source.decoder.tlen(this.page, this.start, this.stop)
  }

  override get seq(): string {
    return this.page.source.decoder.seq(this.page, this.start, this.stop)
  }

  get qual(): string {
    const { source } = this.page
    return (
      source.decoder.qual(this.page, this.start, this.stop) ??
      source.unprintable(Fault.Qual, this.index)
    )
  }

  protected get ownTags(): AlignmentLine['tags'] {
    return this.page.source.decoder.tags(this.page, this.start, this.stop)
  }

  toLine(): AlignmentLine {
    const line = this.page.source.fields(this.record, this.index)
    if (this.tagChanges) changeTagsOf(line, this.tagChanges)
    return this.isAnnotated ? Object.assign(line, this.annotation) : line
  }

  writeLine(out: LineSink): void {
    out.append(this.page.source.openLine(this.range(), this.index))
    if (this.isAnnotated) this.writeAnnotation(out)
    else out.appendText('}')
  }

  pack(): string {
    const packed = this.copyWithRow(ScanRow.Bytes, Packed.Record)
    packed.writeDoubleLE(this.index, Packed.Index)
    packed.writeDoubleLE(this.end ?? NaN, Packed.End)
    packed.writeDoubleLE(this.fivePrime ?? NaN, Packed.FivePrime)
    packed[Packed.IsReverse] = Number(this.strand === '-')
    return packed.toString('latin1')
  }

  protected readGroupId(): string {
    return this.page.source.readGroupId(this.record)
  }

  private get isAnnotated(): boolean {
    return this.totalQuality >= 0
  }
}

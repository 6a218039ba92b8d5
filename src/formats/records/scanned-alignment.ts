import { Fault, ScanRow } from '../../kernels/binding/abi.js'
import type { AlignmentLine } from '../../model/lines.js'
import { decodeRange } from '../../util/text.js'
import type { LineSink } from '../../util/text-sink.js'
import type { Codec } from './codec.js'
import { editFields } from './edit-fields.js'
import { numberAt, PACKED_ROW_AT, type Packer, RowAlignment, RowPage } from './row-alignment.js'

export function scannedPacker(codec: Codec): Packer {
  return {
    pack: (record: ScannedAlignment) => record.pack(ScanRow.Bytes),
    unpack: (packed) => unpackAt(new RowPage(Buffer.from(packed, 'latin1'), codec), 0),
  }
}

/** The record that lies packed at `at`. It may have moved since it was packed, so this mends its row. */
export function unpackAt(page: RowPage<Codec>, at: number): ScannedAlignment {
  const row = at + PACKED_ROW_AT
  page.view.setUint32(row + ScanRow.Start, row + ScanRow.Bytes, true)
  return new ScannedAlignment(page, row, numberAt(page, at)!)
}

/** A SAM or BAM record. */
export class ScannedAlignment extends RowAlignment<RowPage<Codec>> {
  private get nameStart(): number {
    return this.start + this.page.source.nameAt
  }

  private get nameEnd(): number {
    return this.nameStart + this.page.bytes[this.row + ScanRow.TemplateNameLength]
  }

  /** Where the decoder starts to look for CIGAR and the fields after it. */
  private get fieldsStart(): number {
    return this.start + this.word(ScanRow.CigarOffset)
  }

  get otherFields(): undefined {
    return undefined
  }

  protected get ownHighQualitySum(): number {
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
    return this.page.source.decoder.cigar(this.page, this.fieldsStart, this.stop)
  }

  override get rnext(): string {
    return this.page.source.decoder.rnext(this.page, this.fieldsStart, this.stop)
  }

  override get pnext(): number {
    return this.page.source.decoder.pnext(this.page, this.fieldsStart, this.stop)
  }

  override get tlen(): number {
    return this.page.source.decoder.tlen(this.page, this.fieldsStart, this.stop)
  }

  protected get ownSeq(): string {
    return this.page.source.decoder.seq(this.page, this.fieldsStart, this.stop)
  }

  protected get ownQual(): string {
    const { source } = this.page
    return (
      source.decoder.qual(this.page, this.fieldsStart, this.stop) ??
      source.unprintable(Fault.Qual, this.index)
    )
  }

  protected get ownTags(): AlignmentLine['tags'] {
    return this.page.source.decoder.tags(this.page, this.fieldsStart, this.stop)
  }

  toLine(): AlignmentLine {
    return editFields(this.page.source.fields(this.record, this.index), this.edit)
  }

  /** Appends the record as it was read, as the line that sam-parse writes. */
  writeLine(out: LineSink): void {
    out.append(this.page.source.line(this.range(), this.index)).appendText('\n')
  }

  protected readGroupId(): string {
    return this.page.source.readGroupId(this.record)
  }
}

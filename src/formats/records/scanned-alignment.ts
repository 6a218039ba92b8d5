import type { ChunkWriter } from '../../io/chunk-writer.js'
import { Bam, ScanRow } from '../../kernels/binding/abi.js'
import type { AlignmentLine } from '../../model/lines.js'
import { decodeRange } from '../../util/text.js'
import type { Codec } from './codec.js'
import { editFields } from './edit-fields.js'
import { RowAlignment, type RowPage } from './row-alignment.js'

/** A SAM or BAM record. SamAlignment and BamAlignment decode its single fields. */
export abstract class ScannedAlignment extends RowAlignment<RowPage<Codec>> {
  get otherFields(): undefined {
    return undefined
  }

  protected get ownHighQualitySum(): number {
    return this.word(ScanRow.HighQualitySum)
  }

  get templateName(): string {
    const { bytes, source } = this.page
    const start = this.start + (source.format === 'bam' ? Bam.Name : 0)
    return decodeRange(bytes, start, start + bytes[this.row + ScanRow.TemplateNameLength])
  }

  toLine(): AlignmentLine {
    return editFields(this.page.source.fields(this.bytes, this.index), this.edit)
  }

  /** Appends the record as it was read, as the line that sam-parse writes. */
  writeLine(out: ChunkWriter): void {
    out.append(this.page.source.line(this.range(), this.index)).appendText('\n')
  }

  protected readGroupId(): string {
    return this.page.source.readGroupId(this.bytes)
  }
}

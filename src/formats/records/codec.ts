// SAM and BAM records stay as raw bytes. A kernel checks them and writes a row of facts for each
// (scan.ts), and a ScannedAlignment reads that row. It decodes any other field only when it is
// asked for. The Codec of its input converts a whole record.
import { NEWLINE } from '../../io/read-lines.js'
import { KernelReport } from '../../kernels/binding/abi.js'
import {
  type MemoryRange,
  type ReferenceTable,
  startTask,
  type Wasm,
} from '../../kernels/binding/wasm.js'
import type { Header, ReadGroup } from '../../model/header.js'
import type { AlignmentLine } from '../../model/lines.js'
import { DedupError, type Problem } from '../../util/errors.js'
import { stringify } from '../../util/json.js'
import { decodeText } from '../../util/text.js'
import { referenceTable } from '../reference-table.js'
import { parseRecord } from '../sam/fields.js'
import { bamToSam } from './convert.js'
import { HashCache } from './hash-cache.js'
import { type RecordFormat, type ScanOptions, scanRegion } from './scan.js'

/** Decodes the records of one input. */
export class Codec {
  readonly readGroups = new HashCache<ReadGroup>()
  readonly referenceNames = new HashCache<string>()

  constructor(
    readonly format: RecordFormat,
    readonly header: Header,
    readonly inputName: string,
  ) {}

  /** The options for scanning its records. */
  get scanOptions(): ScanOptions {
    return { format: this.format, referenceCount: this.header.referenceCount }
  }

  fields(record: Uint8Array, index: number): AlignmentLine {
    const wasm = startTask(this.references)
    const text = decodeText(wasm.slice(this.samText(wasm, record, index)))
    return parseRecord(text, index, this.format === 'sam' ? 'short' : 'exact')
  }

  /**
   * The record's NDJSON line, without a newline. The bytes are in the kernels' memory, so
   * they are valid only until the next `startTask`.
   */
  line(record: Uint8Array, index: number): Uint8Array {
    const wasm = startTask(this.references)
    const text = this.samText(wasm, record, index)
    const at = wasm.allocate(2 * text.length + 512)
    const end = index < 2 ** 32 ? wasm.kernels.samToJson(text.at, text.length, index, at) : 0
    return end > 0 ? wasm.page.range(at, end) : Buffer.from(stringify(this.fields(record, index)))
  }

  /**
   * Reads only the RG tag. Decoding the whole record could fail on a BAM field that cannot be
   * written as SAM text.
   */
  readGroupId(record: Buffer): string {
    const wasm = startTask()
    const records = { at: wasm.copyIn(record), length: record.length }
    scanRegion(wasm, records, this.scanOptions)
    const at = wasm.report(KernelReport.ReadGroupAt)
    return decodeText(wasm.slice({ at, length: wasm.report(KernelReport.ReadGroupLength) }))
  }

  /** Only a BAM record needs the names of the references to be printed. */
  private get references(): ReferenceTable | undefined {
    return this.format === 'bam' ? referenceTable(this.header) : undefined
  }

  /** The record as a SAM line in the kernels' memory, where a newline follows it. */
  private samText(wasm: Wasm, record: Uint8Array, index: number): MemoryRange {
    const raw = { at: wasm.copyIn(record), length: record.length, count: 1 }
    if (this.format === 'sam') {
      wasm.bytes[raw.at + raw.length] = NEWLINE
      return raw
    }
    const { at, length } = bamToSam(wasm, raw, referenceTable(this.header), 'exact', (_, problem) =>
      this.errorAt(index, problem),
    )
    return { at, length: length - 1 }
  }

  errorAt(index: number, problem: Problem): DedupError {
    return new DedupError(`${this.inputName}, record ${index + 1}`, problem)
  }
}

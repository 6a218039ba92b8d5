// How the fields of a raw record are decoded, when someone asks for them.
import { asBuffer } from '../../io/buffer-pool.js'
import { NEWLINE } from '../../io/line-chunks.js'
import { Bam, Fault, Report } from '../../kernels/binding/abi.js'
import { type Region, startTask, type Wasm } from '../../kernels/binding/wasm.js'
import type { Header } from '../../model/header.js'
import type { AlignmentLine } from '../../model/lines.js'
import { DedupError } from '../../util/errors.js'
import { stringify } from '../../util/json.js'
import { decodeRange, decodeText } from '../../util/text.js'
import { unprintableProblem } from '../faults.js'
import { References } from '../references.js'
import { parseRecord } from '../sam/fields.js'
import { bamToSam } from './convert.js'
import { ReadGroups } from './read-groups.js'
import { type RecordFormat, scanRegion } from './scan.js'

const TAB = 0x09
const TAGS_KEY = ',"tags":'
const RNAME_FIELD = 2
const QUAL_FIELD = 10

/** What all the records of one input share. */
export class Codec {
  readonly references: References
  /** Where the name starts in a record. */
  readonly nameAt: number
  readonly readGroups: ReadGroups

  constructor(
    readonly format: RecordFormat,
    readonly header: Header,
    private readonly inputName: string,
  ) {
    this.references = new References(header)
    this.readGroups = new ReadGroups(header)
    this.nameAt = format === 'bam' ? Bam.Name : 0
  }

  fields(record: Uint8Array, index: number): AlignmentLine {
    const wasm = this.startTask()
    const text = decodeText(wasm.slice(this.samText(wasm, record, index)))
    return parseRecord(text, index, this.format === 'sam' ? 'short' : 'exact')
  }

  /** The alignment line without its closing brace. Valid until the kernels' next task. */
  openLine(record: Uint8Array, index: number): Uint8Array {
    const wasm = this.startTask()
    const text = this.samText(wasm, record, index)
    const at = wasm.allocate(2 * text.length + 512)
    const end = index < 2 ** 32 ? wasm.kernels.samToJson(text.at, text.length, index, at) : 0
    return end > 0
      ? wasm.page.range(at, end - 1)
      : Buffer.from(stringify(this.fields(record, index)).slice(0, -1))
  }

  /** Keys often read the tags and nothing else. */
  tags(record: Uint8Array, index: number): AlignmentLine['tags'] {
    const text = asBuffer(this.openLine(record, index)).toString('latin1')
    const start = text.indexOf(TAGS_KEY) + TAGS_KEY.length
    return JSON.parse(text.slice(start, text.lastIndexOf(',"tagTypes":'))) as AlignmentLine['tags']
  }

  /** Scores often read the qualities and nothing else, so these skip `fields`. */
  qualities(record: Buffer): string {
    if (this.format === 'sam') return samField(record, QUAL_FIELD)
    const wasm = startTask()
    const at = wasm.allocate(record.length)
    const end = wasm.kernels.printQualities(at, wasm.copyIn(record))
    if (end === 0) throw new DedupError(this.inputName, unprintableProblem(Fault.Qual))
    return wasm.bytes.toString('latin1', at, end)
  }

  rname(record: Buffer): string {
    return this.format === 'sam'
      ? samField(record, RNAME_FIELD)
      : this.references.name(record.readInt32LE(Bam.Reference))
  }

  nameEnd(bytes: Buffer, start: number): number {
    if (this.format === 'bam') return start + Bam.Name + bytes[start + Bam.NameLength] - 1
    while (bytes[start] !== TAB) start++
    return start
  }

  /** Finds RG without decoding the rest, which BAM may hold in a form that text cannot. */
  readGroupId(record: Buffer): string {
    const wasm = startTask()
    const records = { at: wasm.copyIn(record), length: record.length }
    scanRegion(wasm, records, { format: this.format, referenceCount: this.references.lines.length })
    const at = wasm.report(Report.ReadGroupAt)
    return decodeText(wasm.slice({ at, length: wasm.report(Report.ReadGroupLength) }))
  }

  private startTask(): Wasm {
    return startTask(this.format === 'bam' ? this.references.table : undefined)
  }

  /** A newline follows it. */
  private samText(wasm: Wasm, record: Uint8Array, index: number): Region {
    const raw = { at: wasm.copyIn(record), length: record.length, count: 1 }
    if (this.format === 'sam') {
      wasm.bytes[raw.at + raw.length] = NEWLINE
      return raw
    }
    const { at, length } = bamToSam(wasm, raw, this.references.table, 'exact', (_, problem) => {
      return new DedupError(`${this.inputName}, record ${index + 1}`, problem)
    })
    return { at, length: length - 1 }
  }
}

function samField(record: Buffer, field: number): string {
  let start = 0
  for (; field > 0; field--) start = record.indexOf(TAB, start) + 1
  const end = record.indexOf(TAB, start)
  return decodeRange(record, start, end < 0 ? record.length : end)
}

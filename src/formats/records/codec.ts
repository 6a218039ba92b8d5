// How the fields of a raw record are decoded, when someone asks for them.
import { DedupError } from '../../errors.js'
import type { Header, ReadGroup } from '../../model/header.js'
import type { AlignmentLine } from '../../model/lines.js'
import { decodeText } from '../../model/text.js'
import { Bam, Report } from '../abi.js'
import { References } from '../references.js'
import { parseRecord } from '../sam/fields.js'
import { startTask } from '../wasm.js'
import { bamToSam } from './convert.js'
import { scanRegion } from './scan.js'
import type { RecordFormat } from './source.js'

const MAX_CACHED_READ_GROUPS = 65536
const NO_QUALITY = 0xff
const PHRED_OFFSET = 33
const TAB = 0x09

let letters = Buffer.allocUnsafeSlow(1024)

/** What all the records of one input share. */
export class Codec {
  readonly references: References
  /** Where the name starts in a record. */
  readonly nameAt: number
  private readonly readGroups = new Map<number, { high: number; readGroup: ReadGroup }>()

  constructor(
    readonly format: RecordFormat,
    readonly header: Header,
    private readonly inputName: string,
  ) {
    this.references = new References(header)
    this.nameAt = format === 'bam' ? Bam.Name : 0
  }

  fields(record: Buffer, index: number): AlignmentLine {
    if (this.format === 'sam') return parseRecord(decodeText(record), index, 'short')
    const { table } = this.references
    const wasm = startTask(table)
    const records = { at: wasm.copyIn(record), length: record.length, count: 1 }
    const { at, length } = bamToSam(wasm, records, table, 'exact', (_, problem) => {
      return new DedupError(`${this.inputName}, record ${index + 1}`, problem)
    })
    return parseRecord(decodeText(wasm.slice({ at, length: length - 1 })), index, 'exact')
  }

  /** Scores often read the qualities and nothing else, so these skip `fields`. */
  qualities(record: Buffer): string {
    if (this.format === 'sam') return record.toString('latin1').split('\t', 11)[10]
    const count = record.readUInt32LE(Bam.SeqLength)
    const seqAt = Bam.Name + record[Bam.NameLength] + 4 * record.readUInt16LE(Bam.CigarCount)
    const start = seqAt + ((count + 1) >> 1)
    if (count === 0 || record[start] === NO_QUALITY) return '*'
    if (count > letters.length) letters = Buffer.allocUnsafeSlow(count)
    for (let i = 0; i < count; i++) letters[i] = record[start + i] + PHRED_OFFSET
    return letters.toString('latin1', 0, count)
  }

  nameEnd(bytes: Buffer, start: number): number {
    if (this.format === 'bam') return start + Bam.Name + bytes[start + Bam.NameLength] - 1
    while (bytes[start] !== TAB) start++
    return start
  }

  /** By the two halves of the hash of its ID. */
  knownReadGroup(low: number, high: number): ReadGroup | undefined {
    const known = this.readGroups.get(low)
    return known?.high === high ? known.readGroup : undefined
  }

  learnReadGroup(low: number, high: number, id: string): ReadGroup {
    const readGroup = this.header.readGroup(id)
    if (this.readGroups.size === MAX_CACHED_READ_GROUPS) this.readGroups.clear()
    this.readGroups.set(low, { high, readGroup })
    return readGroup
  }

  /** Finds RG without decoding the rest, which BAM may hold in a form that text cannot. */
  readGroupId(record: Buffer): string {
    const wasm = startTask()
    const records = { at: wasm.copyIn(record), length: record.length }
    scanRegion(wasm, records, { format: this.format, referenceCount: this.references.lines.length })
    const at = wasm.report(Report.ReadGroupAt)
    return decodeText(wasm.slice({ at, length: wasm.report(Report.ReadGroupLength) }))
  }
}

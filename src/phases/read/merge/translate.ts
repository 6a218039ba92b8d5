// Rewrites the reference names and IDs, read groups and program IDs in an input's records to match
// the merged header. Everything else in a record is left unchanged.
import { valueEnd } from '../../../formats/bam/decode-tags.js'
import { unknownReferenceProblem } from '../../../formats/faults.js'
import { tagsStart } from '../../../formats/records/bam-alignment.js'
import { samToBam } from '../../../formats/records/convert.js'
import type { RecordFormat } from '../../../formats/records/scan.js'
import { referenceTable } from '../../../formats/reference-table.js'
import { NEWLINE } from '../../../io/read-lines.js'
import { Bam, TagType } from '../../../kernels/binding/abi.js'
import { startTask } from '../../../kernels/binding/wasm.js'
import type { Header } from '../../../model/header.js'
import { DedupError } from '../../../util/errors.js'
import { Page } from '../../../util/page.js'
import { decodeText, encodeText } from '../../../util/text.js'
import type { Renames } from './merge-headers.js'
import { type TagRenames, tagRenames } from './tag-renames.js'

const RNAME = 2
const RNEXT = 6
const FIRST_TAG = 11

/** The record may be changed in place. The result is valid until the next call. */
export type Translate = (record: Buffer) => Buffer

export function translator(
  from: { name: string; format: RecordFormat },
  to: { format: RecordFormat; header: Header },
  renames: Renames,
): Translate {
  const tags = tagRenames(renames)
  if (from.format === 'bam') return (record) => renameInBam(record, renames.ids, tags)
  const rename: Translate = (record) => renameInSam(record, renames.names, tags)
  return to.format === 'sam' ? rename : (record) => asBam(rename(record), to.header, from.name)
}

function renameInSam(record: Buffer, names: Map<string, string>, tags: TagRenames): Buffer {
  const mayChange =
    names.size > 0 || tags.has('RG') || (tags.has('PG') && record.includes('\tPG:Z:'))
  if (!mayChange) return record
  const fields = decodeText(record).split('\t')
  for (const at of [RNAME, RNEXT]) fields[at] = names.get(fields[at]) ?? fields[at]
  for (let at = FIRST_TAG; at < fields.length; at++) {
    const [, tag, value] = /^(..):Z:(.*)/s.exec(fields[at]) ?? []
    const rename = tags.get(tag)
    if (rename) fields[at] = `${tag}:Z:${rename(value)}`
  }
  return encodeText(fields.join('\t'))
}

function renameInBam(record: Buffer, referenceIds: number[], tags: TagRenames): Buffer {
  for (const at of [Bam.Reference, Bam.MateReference]) {
    const id = record.readInt32LE(at)
    if (id >= 0) record.writeInt32LE(referenceIds[id], at)
  }
  if (tags.size === 0) return record
  for (let at = tagsStart(new Page(record), 0); at < record.length;) {
    const type: TagType = record[at + 2]
    const rename =
      type === TagType.Text && tags.get(String.fromCharCode(record[at], record[at + 1]))
    if (rename) record = withText(record, at + 3, rename)
    at = valueEnd(record, type, at + 3)
  }
  return record
}

/** Changes the text value that lies at `start` in a BAM record. */
function withText(record: Buffer, start: number, change: (text: string) => string): Buffer {
  const end = record.indexOf(0, start)
  const oldText = decodeText(record.subarray(start, end))
  const text = change(oldText)
  if (text === oldText) return record
  const changed = Buffer.concat([record.subarray(0, start), encodeText(text), record.subarray(end)])
  changed.writeUInt32LE(changed.length - 4)
  return changed
}

function asBam(line: Buffer, header: Header, name: string): Buffer {
  const wasm = startTask(referenceTable(header))
  const text = { at: wasm.copyIn(line), length: line.length + 1, count: 1 }
  wasm.bytes[text.at + line.length] = NEWLINE
  const remedy =
    'Add the @SQ lines with samtools view -h -t REFERENCE.fai, or give all inputs as SAM.'
  const bam = samToBam(wasm, text, (_, reference) => {
    throw new DedupError(name, { ...unknownReferenceProblem(reference), remedy })
  })
  return wasm.slice(bam)
}

// Makes an input's records fit the merged header. All else in them stays as it is, bit for bit.
import { tagsStart } from '../../../formats/bam/decode.js'
import { valueEnd } from '../../../formats/bam/decode-tags.js'
import { samToBam } from '../../../formats/records/convert.js'
import type { RecordFormat } from '../../../formats/records/scan.js'
import { References } from '../../../formats/references.js'
import { TagType } from '../../../formats/sam/decode.js'
import { NEWLINE } from '../../../io/line-chunks.js'
import { Bam } from '../../../kernels/binding/abi.js'
import { startTask } from '../../../kernels/binding/wasm.js'
import type { Header } from '../../../model/header.js'
import { DedupError } from '../../../util/errors.js'
import { Page } from '../../../util/page.js'
import { decodeText, encodeText } from '../../../util/text.js'
import type { Renames } from './header.js'

const RNAME = 2
const RNEXT = 6
const FIRST_TAG = 11

/** The record may be changed in place. The result is valid until the next call. */
export type Translate = (record: Buffer) => Buffer

export function translator(
  from: { name: string; format: RecordFormat; header: Header },
  to: { format: RecordFormat; references: References },
  renames: Renames,
): Translate {
  if (from.format === 'bam') return (record) => renameInBam(record, renames)
  const names = newNames(from.header, to.references, renames.references)
  const rename: Translate = (record) => renameInSam(record, names, renames)
  return to.format === 'sam' ? rename : (record) => asBam(rename(record), to.references, from.name)
}

/** The names of references that the merged header spells otherwise, or may not know. */
function newNames(header: Header, merged: References, ids: number[]): Map<string, string> {
  const own = new References(header)
  const names = new Map<string, string>()
  ids.forEach((mergedId, id) => {
    if (own.name(id) !== merged.name(mergedId)) names.set(own.name(id), merged.name(mergedId))
  })
  for (const [alias, { id }] of header.aliases) names.set(alias, merged.name(ids[id]))
  return names
}

function renameInSam(record: Buffer, names: Map<string, string>, renames: Renames): Buffer {
  const mayChange =
    names.size > 0 || renames.RG.size > 0 || (renames.PG.size > 0 && record.includes('\tPG:Z:'))
  if (!mayChange) return record
  const fields = decodeText(record).split('\t')
  for (const at of [RNAME, RNEXT]) fields[at] = names.get(fields[at]) ?? fields[at]
  for (let at = FIRST_TAG; at < fields.length; at++) {
    const [, tag, value] = /^(RG|PG):Z:(.*)/s.exec(fields[at]) ?? []
    const id = tag && renames[tag as 'RG' | 'PG'].get(value)
    if (id) fields[at] = `${tag}:Z:${id}`
  }
  return encodeText(fields.join('\t'))
}

function renameInBam(record: Buffer, renames: Renames): Buffer {
  for (const at of [Bam.Reference, Bam.MateReference]) {
    const id = record.readInt32LE(at)
    if (id >= 0) record.writeInt32LE(renames.references[id], at)
  }
  return withNewId(withNewId(record, 'RG', renames.RG), 'PG', renames.PG)
}

function withNewId(record: Buffer, tag: string, ids: Map<string, string>): Buffer {
  const start = ids.size > 0 ? findText(record, tag) : -1
  if (start < 0) return record
  const end = record.indexOf(0, start)
  const id = ids.get(decodeText(record.subarray(start, end)))
  if (id === undefined) return record
  const changed = Buffer.concat([record.subarray(0, start), encodeText(id), record.subarray(end)])
  changed.writeUInt32LE(changed.length - 4)
  return changed
}

/** Where the value of a tag of type Z starts, or -1. */
function findText(record: Buffer, tag: string): number {
  const name = tag.charCodeAt(0) | (tag.charCodeAt(1) << 8)
  for (let at = tagsStart(new Page(record), 0); at < record.length;) {
    const type: TagType = record[at + 2]
    if (type === TagType.Text && record.readUInt16LE(at) === name) return at + 3
    at = valueEnd(record, type, at + 3)
  }
  return -1
}

function asBam(line: Buffer, references: References, name: string): Buffer {
  const wasm = startTask(references.table)
  const text = { at: wasm.copyIn(line), length: line.length + 1, count: 1 }
  wasm.bytes[text.at + line.length] = NEWLINE
  const remedy =
    'Add the @SQ lines with samtools view -h -t REFERENCE.fai, or give all inputs as SAM.'
  return wasm.slice(samToBam(wasm, text, (_, { cause }) => new DedupError(name, { cause, remedy })))
}

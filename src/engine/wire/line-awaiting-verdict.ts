// A template line that waits for its verdict, as a row: where its records can be marked, then its text.
import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { Flag } from '../../model/flags.js'
import type { Score } from '../../model/lines.js'
import { HEAD_BYTES, type Row } from '../../spill/row.js'
import type { Spool } from '../../spill/spool.js'
import { writeValue } from '../../util/json.js'

/** For each record. Places count from the start of the text. */
const enum At {
  Flag = 0,
  FlagStart = 4,
  TagsEnd = 8, // the closing brace
  TypesEnd = 12, // the closing quote, or -1
  Bytes = 16,
}

const OPEN_OBJECT = 0x7b
const QUOTE = 0x22

export type Tag = readonly [name: string, value: string | number]

const line = new ChunkWriter()

/** `major` is the caller's to choose. The row's `minor` is the number of records. */
export function holdLine(
  spool: Spool,
  major: number,
  template: WireTemplate,
  score: Score | null,
): void {
  const { alignments, start } = template
  template.writeLine(line, score)
  const textAt = alignments.length * At.Bytes
  const row = spool.add(major, alignments.length, textAt + line.length)
  for (let i = 0, at = 0; at < textAt; i++, at += At.Bytes) {
    const { flag, flagStart, tagsEnd, tagTypesEnd } = alignments[i]
    row
      .setInt(at + At.Flag, flag)
      .setInt(at + At.FlagStart, flagStart - start)
      .setInt(at + At.TagsEnd, tagsEnd - 1 - start)
      .setInt(at + At.TypesEnd, tagTypesEnd === undefined ? -1 : tagTypesEnd - 1 - start)
  }
  row.page.bytes.set(line.reuse(), row.start + HEAD_BYTES + textAt)
}

/** Appends the line without its closing brace. `tagsFor` gives the new tags of a record with that flag. */
export function writeHeldLine(
  out: ChunkWriter,
  row: Row,
  isDuplicate: boolean,
  tagsFor?: (flag: number) => Tag[],
): void {
  const { page } = row
  const textAt = row.minor * At.Bytes
  const text = row.start + HEAD_BYTES + textAt
  let done = text
  const copyUpTo = (place: number): ChunkWriter =>
    out.append(page.range(done, (done = text + place)))

  for (let at = 0; at < textAt; at += At.Bytes) {
    const flag = row.int(at + At.Flag)
    if (isDuplicate !== ((flag & Flag.Duplicate) !== 0)) {
      copyUpTo(row.int(at + At.FlagStart)).appendNumber(flag ^ Flag.Duplicate)
      done += `${flag}`.length
    }
    const tags = tagsFor?.(flag)
    if (!tags?.length) continue
    writeTags(copyUpTo(row.int(at + At.TagsEnd)), tags, page.bytes[done - 1] === OPEN_OBJECT)
    const typesEnd = row.int(at + At.TypesEnd)
    if (typesEnd >= 0) writeTypes(copyUpTo(typesEnd), tags, page.bytes[done - 1] === QUOTE)
  }
  copyUpTo(row.size - textAt - 1)
}

function writeTags(out: ChunkWriter, tags: readonly Tag[], isFirst: boolean): void {
  for (const [name, value] of tags) {
    writeValue(out.appendText(isFirst ? `"${name}":` : `,"${name}":`), value)
    isFirst = false
  }
}

function writeTypes(out: ChunkWriter, tags: readonly Tag[], isFirst: boolean): void {
  for (const [name, value] of tags) {
    out.appendText(`${isFirst ? '' : ' '}${name}:${typeof value === 'string' ? 'Z' : 'i'}`)
    isFirst = false
  }
}

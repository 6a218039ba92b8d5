// Stores a template line as a spill row until its verdict is known. The row has an entry for each
// record, with its flag and its offsets in the line, followed by the line's text.
import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Alignment } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import type { Score } from '../../model/lines.js'
import { HEAD_BYTES, type SpillRow } from '../../spill/spill-row.js'
import type { Spool } from '../../spill/spool.js'

/** The layout of one record's entry. Offsets are relative to the start of the line's text. */
const enum At {
  Flag = 0, // the SAM flag, plus IS_EXEMPT if the record is exempt
  Start = 4,
  FlagStart = 8,
  End = 12,
  Bytes = 16,
}

/** A bit stored with the flag of a record that is exempt from being a duplicate. */
const IS_EXEMPT = 0x10000

const line = new ChunkWriter()

/**
 * Appends the line to `spool`. The row's major key is `major`, and its minor key the record count.
 */
export function holdLine(
  spool: Spool,
  major: number,
  template: WireTemplate,
  score: Score | null,
  exempts: (record: Alignment) => boolean,
): void {
  const { alignments, start } = template
  template.writeLine(line, score)
  const textAt = alignments.length * At.Bytes
  const row = spool.add(major, alignments.length, textAt + line.length)
  for (let i = 0, at = 0; at < textAt; i++, at += At.Bytes) {
    const record = alignments[i]
    row
      .setInt(at + At.Flag, record.flag | (exempts(record) ? IS_EXEMPT : 0))
      .setInt(at + At.Start, record.start - start)
      .setInt(at + At.FlagStart, record.flagStart - start)
      .setInt(at + At.End, record.stop - start)
  }
  row.page.bytes.set(line.reuse(), row.start + HEAD_BYTES + textAt)
}

/** The line as it was held, without a newline. */
export function heldText(row: SpillRow): Uint8Array {
  return row.payload().subarray(row.minor * At.Bytes)
}

export function countExempt(row: SpillRow): number {
  let count = 0
  for (let at = 0; at < row.minor * At.Bytes; at += At.Bytes) {
    if (row.int(at + At.Flag) & IS_EXEMPT) count++
  }
  return count
}

/**
 * Appends the line without its closing brace. Its duplicate records get 0x400 or, without `mark`, are
 * left out. All others lose that flag.
 */
export function writeHeldLine(
  out: ChunkWriter,
  row: SpillRow,
  isDuplicate: boolean,
  mark: boolean,
): void {
  const textAt = row.minor * At.Bytes
  const text = row.start + HEAD_BYTES + textAt
  let done = text
  const copyUpTo = (place: number): ChunkWriter =>
    out.append(row.page.range(done, (done = text + place)))

  for (let at = 0, isFirst = true; at < textAt; at += At.Bytes) {
    const flag = row.int(at + At.Flag) & ~IS_EXEMPT
    const getsFlag = isDuplicate && !(row.int(at + At.Flag) & IS_EXEMPT)
    if (getsFlag && !mark) {
      // Omit a comma with the record: the one after it if no record has been written yet, and
      // otherwise the one before it.
      copyUpTo(row.int(at + At.Start) - (isFirst ? 0 : 1))
      done = text + row.int(at + At.End) + (isFirst ? 1 : 0)
      continue
    }
    isFirst = false
    if (getsFlag === ((flag & Flag.Duplicate) !== 0)) continue
    copyUpTo(row.int(at + At.FlagStart)).appendNumber(flag ^ Flag.Duplicate)
    done += `${flag}`.length
  }
  copyUpTo(row.size - textAt - 1)
}

// Makes the rows of sorted runs, one for each checked record. See SortRow.
import { Flag } from '../../model/flags'
import { recordEnd } from '../bam/layout'
import { Bam, SortRow, UNKNOWN_REFERENCE } from '../binding/abi'
import { append, find, NEWLINE, nextControl } from '../common/bytes'
import { NO_REFERENCE, referenceId } from '../common/references'
import { integer, isStar, readInteger } from '../sam/text'
import { compressBam } from './compress-bam'

/** The records are compressed against `sample`. */
export function sortRowsOfBam(data: usize, length: usize, sample: usize, row: usize): usize {
  for (let record = data; record < data + length; record = recordEnd(record)) {
    const pos = load<i32>(record, Bam.Pos) + 1
    storeKey(row, load<i32>(record, Bam.Reference), pos, load<u16>(record, Bam.Flag))
    store<u32>(row, recordEnd(record) - record, SortRow.Size)
    row = endRow(row, compressBam(row + SortRow.Record, record, sample))
  }
  return row
}

/** Each line must end in a bare newline. */
export function sortRowsOfSam(text: usize, length: usize, row: usize): usize {
  for (let line = text; line < text + length;) {
    const rname = readInteger(nextControl(line) + 1) + 1
    const flag = <u32>integer
    const rnameEnd = nextControl(rname)
    const end = find(NEWLINE, readInteger(rnameEnd + 1), text + length) + 1
    const id = referenceId(rname, rnameEnd - rname)
    const isUnknown = id == NO_REFERENCE && !isStar(rname)
    storeKey(
      row,
      isUnknown ? UNKNOWN_REFERENCE : integer > 0 ? id : NO_REFERENCE,
      <u32>integer,
      flag,
    )
    store<u32>(row, end - line, SortRow.Size)
    row = endRow(row, append(row + SortRow.Record, line, end - line))
    line = end
  }
  return row
}

function storeKey(row: usize, reference: i32, pos: u32, flag: u32): void {
  store<f64>(row, reference, SortRow.Reference)
  store<f64>(row, 2 * pos + (flag & Flag.Reverse ? 1 : 0), SortRow.Place)
}

/** Returns the start of the next row. */
function endRow(row: usize, end: usize): usize {
  store<u32>(row, end - row - SortRow.Index)
  return row + ((end - row + 3) & ~3)
}

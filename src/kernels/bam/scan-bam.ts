// Checks BAM records and writes a row for each.
import { Flag } from '../../model/flags'
import { Bam, Fault, KernelReport, MAX_RECORD_BYTES, ScanRow, TagType } from '../binding/abi'
import { byteAt } from '../common/bytes'
import { measure, OPERATION_COUNT, queryLength, startCigar, storeMeasures } from '../common/cigar'
import { clearFault, fail, report } from '../common/report'
import { identify, storeIsPlaced, storeMates, storeQualitySums } from '../common/row'
import { isTagName, RG, seeTag } from '../common/tags'
import {
  cigarStart,
  longCigarTag,
  NO_QUALITY,
  operationsEnd,
  operationsStart,
  qualStart,
  recordEnd,
  seqLength,
  tagEnd,
  tagsStart,
} from './layout'

/** Scans up to the first record that is incomplete or faulty. Returns the number of records. */
export function scanBam(data: usize, length: usize, rows: usize, referenceCount: u32): u32 {
  clearFault()
  const end = data + length
  let count: u32 = 0
  let record = data
  for (; record + 4 <= end; record = recordEnd(record), count++) {
    const size = load<u32>(record)
    if (size < <u32>Bam.Name - 4 || size > <u32>MAX_RECORD_BYTES) {
      fail(size > <u32>MAX_RECORD_BYTES ? Fault.TooLong : Fault.RecordLength, record)
      break
    }
    const row = rows + count * ScanRow.Bytes
    if (recordEnd(record) > end || !scanRecord(record, row, referenceCount)) break
    store<u32>(row + ScanRow.Start, <u32>(record - data))
    store<u32>(row + ScanRow.Size, size + 4)
  }
  report(KernelReport.Consumed, record - data)
  return count
}

/** Returns the record's end, or 0 after reporting a fault. */
function scanRecord(record: usize, row: usize, referenceCount: u32): usize {
  const end = recordEnd(record)
  const bases = seqLength(record)
  if (bases > load<u32>(record) || tagsStart(record) > end) return fail(Fault.RecordLength, record)
  const nameLength = byteAt(record + Bam.NameLength)
  if (nameLength < 2 || byteAt(cigarStart(record) - 1)) return fail(Fault.Qname, record)

  // BAM has -1 for a missing reference or position. Adding 1 makes that 0, and positions 1-based.
  const reference = load<u32>(record + Bam.Reference) + 1
  const pos = load<i32>(record + Bam.Pos) + 1
  if (reference > referenceCount) return fail(Fault.Rname, record)
  if (pos < 0) return fail(Fault.Pos, record)
  const mateReference = load<u32>(record + Bam.MateReference) + 1
  // Without a reference, the mate's position means nothing.
  const matePos = mateReference ? load<i32>(record + Bam.MatePos) + 1 : 0
  if (mateReference > referenceCount) return fail(Fault.Rnext, record)
  if (matePos < 0) return fail(Fault.Pnext, record)

  let readGroup: usize = 0
  let readGroupLength: usize = 0
  for (let tag = tagsStart(record); tag < end;) {
    const next = tagEnd(tag, end)
    if (next > end || !isTagName(tag)) return fail(Fault.Tag, tag)
    seeTag(tag, byteAt(tag + 2))
    if (load<u16>(tag) == RG && byteAt(tag + 2) == TagType.Text && !readGroup) {
      readGroup = tag + 3
      readGroupLength = next - 1 - readGroup
    }
    tag = next
  }

  const flag: u32 = load<u16>(record + Bam.Flag)
  const longCigar = longCigarTag(record)
  const first = operationsStart(record, longCigar)
  const last = operationsEnd(record, longCigar)
  if (!scanCigar(first, last, row)) return fail(Fault.Cigar, record)
  if (bases && last > first && !(flag & Flag.Unmapped) && queryLength != bases) {
    return fail(Fault.CigarLength, record)
  }

  const qual = qualStart(record)
  storeQualitySums(row, qual, byteAt(qual) == NO_QUALITY ? 0 : bases, 0)
  store<u16>(row + ScanRow.Flag, flag)
  store<u8>(row + ScanRow.Mapq, byteAt(record + Bam.Mapq))
  store<i32>(row + ScanRow.Pos, pos)
  store<i64>(row + ScanRow.Reference, load<i32>(record + Bam.Reference))
  storeIsPlaced(row, reference > 0, pos, last > first)
  storeMates(row, flag, reference, pos, mateReference, matePos)
  identify(row, flag, record + Bam.Name, nameLength - 1, readGroup, readGroupLength)
  return end
}

function scanCigar(at: usize, end: usize, row: usize): bool {
  startCigar()
  for (; at < end; at += 4) {
    const word = load<u32>(at)
    if ((word & 15) >= OPERATION_COUNT) return false
    measure(word & 15, word >> 4)
  }
  return storeMeasures(row)
}

// Checks SAM lines and writes a row for each. Every `scan` function takes the start of a field and
// returns its end, or 0 after reporting a fault.
import { Flag } from '../../model/flags'
import {
  Fault,
  KernelReport,
  MAX_NAME_LENGTH,
  MAX_RECORD_BYTES,
  ScanRow,
  TagType,
} from '../binding/abi'
import {
  AT_SIGN,
  byteAt,
  COMMA,
  DOT,
  EQUALS,
  nextControl,
  PHRED_OFFSET,
  SPACE,
  TAB,
} from '../common/bytes'
import { queryLength, storeMeasures } from '../common/cigar'
import { referenceCode } from '../common/references'
import { clearFault, fail, report } from '../common/report'
import { identify, storeIsPlaced, storeMates, storeQualitySums } from '../common/row'
import { CG, RG } from '../common/tags'
import { scanTag } from './scan-tag'
import {
  afterBlankLine,
  afterLineEnd,
  integer,
  isPlaceholder,
  isStar,
  MAX_SAFE_INTEGER,
  readCigar,
  readInteger,
  readLongCigar,
  skipQualities,
} from './text'

/** Scans whole lines up to the first fault. Returns the number of records. */
export function scanSam(text: usize, length: usize, rows: usize): u32 {
  clearFault()
  let count: u32 = 0
  let lines: u32 = 0
  let at = text
  for (; at < text + length; lines++) {
    let next = afterBlankLine(at)
    if (!next) {
      const row = rows + count * ScanRow.Bytes
      next = scanLine(at, row)
      if (!next) break
      store<u32>(row + ScanRow.Start, <u32>(at - text))
      count++
    }
    at = next
  }
  report(KernelReport.Consumed, at - text)
  report(KernelReport.Lines, lines)
  return count
}

/** Returns the start of the next line. */
function scanLine(start: usize, row: usize): usize {
  if (byteAt(start) == AT_SIGN) return fail(Fault.HeaderLine, start)
  let at = scanWord(start, Fault.Qname)
  if (!at) return 0
  const nameLength = at - start
  if (nameLength > <usize>MAX_NAME_LENGTH) return fail(Fault.Qname, start)
  if (!(at = scanInteger(at + 1, 0, 0xffff, Fault.Flag))) return 0
  const flag = <u32>integer
  store<u16>(row + ScanRow.Flag, flag)

  const rname = at + 1
  if (!(at = scanWord(rname, Fault.Rname))) return 0
  const reference = referenceCode(rname, at - rname)
  store<u64>(row + ScanRow.Reference, reference)
  if (!(at = scanInteger(at + 1, 0, i32.MAX_VALUE, Fault.Pos))) return 0
  const pos = <u32>integer
  store<u32>(row + ScanRow.Pos, pos)
  if (!(at = scanInteger(at + 1, 0, 0xff, Fault.Mapq))) return 0
  store<u8>(row + ScanRow.Mapq, <u32>integer)

  const cigar = at + 1
  store<u32>(row + ScanRow.CigarOffset, <u32>(cigar - start))
  if (!(at = scanCigar(cigar, row))) return 0
  storeIsPlaced(row, !isStar(rname), <i32>pos, !isStar(cigar))
  if (!(at = scanMate(at + 1, row, flag, reference, pos))) return 0
  if (!(at = scanInteger(at + 1, i32.MIN_VALUE, i32.MAX_VALUE, Fault.Tlen))) return 0

  const seq = at + 1
  if (!(at = scanBases(seq))) return 0
  const bases: usize = isStar(seq) ? 0 : at - seq
  const qual = at + 1
  if (!(at = scanQualities(qual, row))) return 0
  if (!isStar(qual) && at - qual != bases) return fail(Fault.QualLength, qual)

  let readGroup: usize = 0
  let readGroupEnd: usize = 0
  let next = afterLineEnd(at)
  for (; !next; next = afterLineEnd(at)) {
    if (byteAt(at) != TAB) return fail(Fault.ControlCharacter, at)
    const tag = at + 1
    if (!(at = scanTag(tag))) return fail(Fault.Tag, tag)
    if (load<u16>(tag) == RG && byteAt(tag + 3) == TagType.Text && !readGroup) {
      readGroup = tag + 5
      readGroupEnd = at
    }
    if (isLongCigarTag(tag) && isPlaceholder(cigar, bases)) {
      if (!readLongCigar(tag + 6) || !storeMeasures(row)) return fail(Fault.Tag, tag)
    }
  }
  if (bases && !isStar(cigar) && !(flag & Flag.Unmapped) && queryLength != bases) {
    return fail(Fault.CigarLength, cigar)
  }
  if (at - start > <usize>MAX_RECORD_BYTES) return fail(Fault.TooLong, start)
  store<u32>(row + ScanRow.Size, <u32>(at - start))
  identify(row, flag, start, nameLength, readGroup, readGroupEnd - readGroup)
  return next
}

/** Scans RNEXT and PNEXT. When RNEXT is *, PNEXT has no meaning and may be any number. */
function scanMate(rnext: usize, row: usize, flag: u32, reference: u64, pos: u32): usize {
  const rnextEnd = scanWord(rnext, Fault.Rnext)
  if (!rnextEnd) return 0
  const isGiven = !isStar(rnext)
  const end = isGiven
    ? scanInteger(rnextEnd + 1, 0, i32.MAX_VALUE, Fault.Pnext)
    : scanInteger(rnextEnd + 1, -MAX_SAFE_INTEGER, MAX_SAFE_INTEGER, Fault.Pnext)
  const isSame = rnextEnd == rnext + 1 && byteAt(rnext) == EQUALS
  const mateReference = isSame ? reference : referenceCode(rnext, rnextEnd - rnext)
  storeMates(row, flag, reference, pos, mateReference, isGiven ? <u32>integer : 0)
  return end
}

function isLongCigarTag(tag: usize): bool {
  const isWords =
    load<u16>(tag) == CG &&
    byteAt(tag + 3) == TagType.Array &&
    (byteAt(tag + 5) | 0x20) == TagType.Int32
  return isWords && byteAt(tag + 6) == COMMA
}

/** Returns `end` if the field is not empty and a tab follows it. Otherwise reports a fault. */
function endField(start: usize, end: usize, fault: Fault): usize {
  if (end > start && byteAt(end) == TAB) return end
  return fail(afterLineEnd(nextControl(start)) ? Fault.TooFewFields : fault, start)
}

function scanWord(start: usize, fault: Fault): usize {
  return endField(start, nextControl(start), fault)
}

function scanInteger(start: usize, lowest: i64, highest: i64, fault: Fault): usize {
  const end = readInteger(start)
  return endField(start, integer < lowest || integer > highest ? 0 : end, fault)
}

function scanCigar(start: usize, row: usize): usize {
  const end = readCigar(start)
  return endField(start, storeMeasures(row) ? end : 0, Fault.Cigar)
}

function scanBases(start: usize): usize {
  if (isStar(start)) return endField(start, start + 1, Fault.Seq)
  let at = start - 16
  let others = 0
  while (!others) {
    const bytes = v128.load((at += 16))
    const letter = i8x16.sub(v128.or(bytes, i8x16.splat(0x20)), i8x16.splat(0x61))
    const sign = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>EQUALS)),
      i8x16.eq(bytes, i8x16.splat(<i8>DOT)),
    )
    others = i8x16.bitmask(v128.or(i8x16.lt_u(letter, i8x16.splat(26)), sign)) ^ 0xffff
  }
  return endField(start, at + ctz(others), Fault.Seq)
}

function scanQualities(start: usize, row: usize): usize {
  const end = skipQualities(start, usize.MAX_VALUE)
  if (byteAt(end) >= SPACE) return fail(Fault.Qual, start)
  if (end == start) return fail(afterLineEnd(end) ? Fault.TooFewFields : Fault.Qual, start)
  storeQualitySums(row, start, isStar(start) ? 0 : end - start, PHRED_OFFSET)
  return end
}

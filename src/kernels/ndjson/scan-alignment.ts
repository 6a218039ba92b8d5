// Writes the row for one alignment in canonical form. Every function returns the end of what it read, or 0.
import { Fault, MAX_NAME_LENGTH, ScanRow } from '../binding/abi'
import { WireRow, WireTrait } from '../binding/wire-abi'
import { byteAt, COMMA, EQUALS, PHRED_OFFSET, STAR } from '../common/bytes'
import { storeMeasures } from '../common/cigar'
import { readFloat } from '../common/floats'
import { referenceCode } from '../common/references'
import { fail } from '../common/report'
import { identify, storeIsPlaced, storeMates, sumBytes } from '../common/row'
import {
  integer,
  isPlaceholder,
  MAX_SAFE_INTEGER,
  readCigar,
  readLongCigar,
  skipQualities,
} from '../sam/text'
import * as literals from './literals'
import { seekKey, skipKey, skipOther, skipOthers, skipToType } from './other-fields'
import { longCigar, readGroup, readGroupLength, scanTags, skipVerbatim } from './scan-tags'
import { scanString, storeOthers, storeSpan } from './spans'
import {
  BACKSLASH,
  CLOSE_OBJECT,
  hasOtherEscape,
  isChecked,
  QUOTE,
  simpleEscapes,
  skipByte,
  skipInteger,
  skipLiteral,
  skipNumber,
  skipString,
} from './tokens'

let cigar: usize = 0

export function scanAlignment(start: usize, row: usize): usize {
  let at = skipLiteral(skipToType(start, literals.ALIGNMENT_KEYS), literals.ALIGNMENT)
  at = skipInteger(skipKey(at, literals.INDEX), 0, MAX_SAFE_INTEGER)
  store<f64>(row + WireRow.Index, <f64>integer)
  const name = skipKey(at, literals.QNAME) + 1
  at = scanString(row + WireRow.Qname, start, name - 1)
  const nameLength = at - 1 - name
  if (!at || (!isChecked && nameLength > <usize>MAX_NAME_LENGTH)) return 0
  at = skipKey(at, literals.FLAG)
  at = storeSpan(row + WireRow.Flag, start, at, skipInteger(at, 0, 0xffff))
  const flag = <u32>integer
  store<u16>(row + ScanRow.Flag, flag)

  at = scanPlace(at, start, row)
  at = scanMate(skipKey(at, literals.RNEXT), start, row, flag)
  at = skipInteger(skipKey(at, literals.TLEN), i32.MIN_VALUE, i32.MAX_VALUE)
  const seq = skipKey(at, literals.SEQ)
  at = skipString(seq)
  const bases: usize = isStar(seq) ? 0 : at - seq - 2
  at = scanQualities(skipKey(at, literals.QUAL), start, row)
  at = skipKey(at, literals.TAGS)
  if (!(at = storeSpan(row + WireRow.Tags, start, at, scanTags(at)))) return 0
  if (longCigar && isPlaceholder(cigar + 1, bases)) {
    // In unchecked text the CG tag's numbers may be written as floats, so leave the line to the
    // JSON parser.
    if (!isChecked) return 0
    if (!readLongCigar(longCigar) || !storeMeasures(row)) return fail(Fault.Cigar, cigar)
  }
  identify(row, flag, name, nameLength, readGroup, readGroupLength)
  at = scanRest(scanSpellings(at, start, row), row)
  storeOthers(row, start)
  return skipByte(at, CLOSE_OBJECT)
}

function isStar(text: usize): bool {
  return byteAt(text + 1) == STAR && byteAt(text + 2) == QUOTE
}

/** Reads the fields from rname to cigar. */
function scanPlace(at: usize, start: usize, row: usize): usize {
  const rname = skipKey(at, literals.RNAME)
  if (!(at = scanString(row + WireRow.Rname, start, rname))) return 0
  store<u64>(row + ScanRow.Reference, referenceCode(rname + 1, at - rname - 2))
  at = skipInteger(skipKey(at, literals.POS), 0, i32.MAX_VALUE)
  const pos = <u32>integer
  store<u32>(row + ScanRow.Pos, pos)
  at = skipInteger(skipKey(at, literals.MAPQ), 0, 0xff)
  store<u8>(row + ScanRow.Mapq, <u32>integer)

  cigar = skipKey(at, literals.CIGAR)
  if (!(at = scanString(row + WireRow.Cigar, start, cigar))) return 0
  if (readCigar(cigar + 1) != at - 1 || !storeMeasures(row)) return fail(Fault.Cigar, cigar)
  storeIsPlaced(row, !isStar(rname), <i32>pos, !isStar(cigar))
  return at
}

/** Reads rnext and pnext, by the rules of ../sam/scan-sam.ts. */
function scanMate(rnext: usize, start: usize, row: usize, flag: u32): usize {
  const rnextEnd = scanString(row + WireRow.Rnext, start, rnext)
  if (!rnextEnd) return 0
  const isGiven = !isStar(rnext)
  const pnext = skipKey(rnextEnd, literals.PNEXT)
  const end = isGiven
    ? skipInteger(pnext, 0, i32.MAX_VALUE)
    : skipInteger(pnext, -MAX_SAFE_INTEGER, MAX_SAFE_INTEGER)
  const reference = load<u64>(row + ScanRow.Reference)
  const isSame = rnextEnd == rnext + 3 && byteAt(rnext + 1) == EQUALS
  const mateReference = isSame ? reference : referenceCode(rnext + 1, rnextEnd - rnext - 2)
  const pos = load<u32>(row + ScanRow.Pos)
  storeMates(row, flag, reference, pos, mateReference, isGiven ? <u32>integer : 0)
  return end
}

function scanQualities(qual: usize, start: usize, row: usize): usize {
  const end = scanString(row + WireRow.Qual, start, qual)
  if (!end) return 0
  const length = end - qual - 2
  if (!length || hasOtherEscape || skipQualities(qual, end) < end) return fail(Fault.Qual, qual)
  const letters = sumBytes(qual + 1, length, 0, 0) - <u64>simpleEscapes * BACKSLASH
  const sum = letters - <u64>(length - simpleEscapes) * PHRED_OFFSET
  store<u32>(row + ScanRow.QualitySum, isStar(qual) ? 0 : <u32>sum)
  return end
}

/** Reads tagTypes and verbatim, either of which may be missing. */
function scanSpellings(at: usize, start: usize, row: usize): usize {
  const types = skipLiteral((at = seekKey(at, literals.TAG_TYPES)), literals.TAG_TYPES)
  const typesEnd = scanString(row + WireRow.TagTypes, start, types)
  if (types) at = typesEnd
  if (!at || literals.isAt(at, literals.END)) return at
  const verbatim = skipLiteral((at = seekKey(at, literals.VERBATIM)), literals.VERBATIM)
  return verbatim ? skipVerbatim(verbatim) : at
}

/** Reads the fields that annotate-5p adds, if present, and the rest up to the closing brace. */
function scanRest(at: usize, row: usize): usize {
  at = seekKey(at, literals.END)
  store<u32>(row + WireRow.Traits, 0)
  if (!at || byteAt(at) != COMMA) return at
  const end = skipOthers(scanAnnotation(at, row), literals.ALIGNMENT_KEYS)
  if (end || !isChecked) return end
  store<u32>(row + WireRow.Traits, WireTrait.PartlyAnnotated)
  while (at && byteAt(at) == COMMA) at = skipOther(at)
  return at
}

function scanAnnotation(at: usize, row: usize): usize {
  at = scanPosition(skipKey(at, literals.END), row + WireRow.End)
  at = scanPosition(skipKey(at, literals.FIVE_PRIME), row + WireRow.FivePrime)
  at = skipKey(at, literals.STRAND)
  const reverse = skipLiteral(at, literals.REVERSE)
  store<u32>(row + WireRow.Traits, WireTrait.Annotated | (reverse ? WireTrait.Reverse : 0))
  const total = skipKey(reverse | skipLiteral(at, literals.FORWARD), literals.TOTAL_QUALITY)
  if (!(at = skipNumber(total))) return 0
  const isWhole = skipInteger(total, -MAX_SAFE_INTEGER, MAX_SAFE_INTEGER) == at
  store<f64>(row + WireRow.TotalQuality, isWhole ? <f64>integer : readFloat(total, at))
  return at
}

/** null is stored as NaN. */
function scanPosition(at: usize, field: usize): usize {
  const end = skipInteger(at, -MAX_SAFE_INTEGER, MAX_SAFE_INTEGER)
  store<f64>(field, end ? <f64>integer : NaN)
  return end ? end : skipLiteral(at, literals.NULL)
}

// Writes the row for one alignment in plain form. Every function returns the end of what it read, or 0.
import { Fault, MAX_NAME_LENGTH, Row, WireRow, WireTrait } from '../binding/abi'
import { byteAt, COLON, COMMA, EQUALS, PHRED_OFFSET, STAR } from '../common/bytes'
import { storeMeasures } from '../common/cigar'
import { readFloat } from '../common/floats'
import { referenceCode } from '../common/references'
import { fail } from '../common/report'
import { identify, storeMates, sumBytes } from '../common/row'
import { isTagName } from '../common/tags'
import {
  integer,
  isPlaceholder,
  MAX_SAFE_INTEGER,
  readCigar,
  readDigits,
  readLongCigar,
  skipQualities,
} from '../sam/text'
import * as literals from './literals'
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  hasOtherEscape,
  OPEN_OBJECT,
  QUOTE,
  simpleEscapes,
  skipByte,
  skipChecked,
  skipInteger,
  skipLiteral,
  skipNumber,
  skipString,
  skipTagValue,
} from './tokens'

const HASH_SIGN: u32 = 0x23

let cigar: usize = 0
/** The bracket that opens the numbers of a CG tag. */
let longCigar: usize = 0
let readGroup: usize = 0
let readGroupLength: usize = 0

export function scanAlignment(start: usize, row: usize, isChecked: bool): usize {
  let at = skipLiteral(skipLiteral(start, literals.TYPE), literals.ALIGNMENT)
  at = skipInteger(skipLiteral(at, literals.INDEX), 0, MAX_SAFE_INTEGER)
  store<f64>(row + WireRow.Index, <f64>integer)
  const name = skipLiteral(at, literals.QNAME) + 1
  at = scanText(name - 1, start, row + WireRow.Qname)
  const nameLength = at - 1 - name
  if (!at || (!isChecked && nameLength > <usize>MAX_NAME_LENGTH)) return 0
  at = skipInteger(skipLiteral(at, literals.FLAG), 0, 0xffff)
  const flag = <u32>integer
  store<u16>(row + Row.Flag, flag)

  at = scanPlace(at, start, row)
  at = scanMate(skipLiteral(at, literals.RNEXT), row, flag)
  at = skipInteger(skipLiteral(at, literals.TLEN), i32.MIN_VALUE, i32.MAX_VALUE)
  const seq = skipLiteral(at, literals.SEQ)
  at = skipString(seq)
  const bases: usize = isStar(seq) ? 0 : at - seq - 2
  at = scanQualities(skipLiteral(at, literals.QUAL), start, row)
  at = scanTags(skipLiteral(at, literals.TAGS), isChecked)
  if (!at) return 0
  if (longCigar && isPlaceholder(cigar + 1, bases)) {
    if (!readLongCigar(longCigar) || !storeMeasures(row)) return fail(Fault.Cigar, cigar)
  }
  identify(row, flag, name, nameLength, readGroup, readGroupLength)
  if (literals.isAt(at, literals.TAG_TYPES)) at = skipString(skipLiteral(at, literals.TAG_TYPES))
  if (at && literals.isAt(at, literals.VERBATIM)) {
    at = skipVerbatim(skipLiteral(at, literals.VERBATIM), isChecked)
  }

  const annotated = scanAnnotation(at, row)
  let traits = annotated ? WireTrait.Annotated : 0
  if (annotated) at = annotated
  if (at && isChecked && byteAt(at) != CLOSE_OBJECT) {
    traits |= WireTrait.OtherFields
    at = skipChecked(at, CLOSE_OBJECT)
  }
  store<u32>(row + WireRow.Traits, traits)
  return skipByte(at, CLOSE_OBJECT)
}

/** Notes where a string starts and ends, with its quotes, counted from `start`. */
export function scanText(at: usize, start: usize, field: usize): usize {
  const end = skipString(at)
  store<u32>(field, <u32>(at - start))
  store<u32>(field, <u32>(end - start), 4)
  return end
}

function isStar(text: usize): bool {
  return byteAt(text + 1) == STAR && byteAt(text + 2) == QUOTE
}

/** From rname to cigar. */
function scanPlace(at: usize, start: usize, row: usize): usize {
  const rname = skipLiteral(at, literals.RNAME)
  if (!(at = scanText(rname, start, row + WireRow.Rname))) return 0
  store<u64>(row + Row.Reference, referenceCode(rname + 1, at - rname - 2))
  at = skipInteger(skipLiteral(at, literals.POS), 0, i32.MAX_VALUE)
  const pos = <u32>integer
  store<u32>(row + Row.Pos, pos)
  at = skipInteger(skipLiteral(at, literals.MAPQ), 0, 0xff)
  store<u8>(row + Row.Mapq, <u32>integer)

  cigar = skipLiteral(at, literals.CIGAR)
  if (!(at = skipString(cigar))) return 0
  if (readCigar(cigar + 1) != at - 1 || !storeMeasures(row)) return fail(Fault.Cigar, cigar)
  store<bool>(row + Row.IsPlaced, !isStar(rname) && pos > 0 && !isStar(cigar))
  return at
}

/** rnext and pnext, as ../sam/scan.ts takes them. */
function scanMate(rnext: usize, row: usize, flag: u32): usize {
  const rnextEnd = skipString(rnext)
  if (!rnextEnd) return 0
  const isGiven = !isStar(rnext)
  const pnext = skipLiteral(rnextEnd, literals.PNEXT)
  const end = isGiven
    ? skipInteger(pnext, 0, i32.MAX_VALUE)
    : skipInteger(pnext, -MAX_SAFE_INTEGER, MAX_SAFE_INTEGER)
  const reference = load<u64>(row + Row.Reference)
  const isSame = rnextEnd == rnext + 3 && byteAt(rnext + 1) == EQUALS
  const mateReference = isSame ? reference : referenceCode(rnext + 1, rnextEnd - rnext - 2)
  storeMates(
    row,
    flag,
    reference,
    load<u32>(row + Row.Pos),
    mateReference,
    isGiven ? <u32>integer : 0,
  )
  return end
}

function scanQualities(qual: usize, start: usize, row: usize): usize {
  const end = scanText(qual, start, row + WireRow.Qual)
  if (!end) return 0
  const length = end - qual - 2
  if (!length || hasOtherEscape || skipQualities(qual, end) < end) return fail(Fault.Qual, qual)
  const letters = sumBytes(qual + 1, length) - <u64>simpleEscapes * BACKSLASH
  const sum = letters - <u64>(length - simpleEscapes) * PHRED_OFFSET
  store<u32>(row + Row.QualitySum, isStar(qual) ? 0 : <u32>sum)
  return end
}

/** From after the opening brace. */
function scanTags(at: usize, isChecked: bool): usize {
  longCigar = readGroup = readGroupLength = 0
  if (!at || byteAt(at) == CLOSE_OBJECT) return skipByte(at, CLOSE_OBJECT)
  at--
  do {
    const key = at + 1
    at = skipTagValue(skipByte(isChecked ? skipString(key) : skipTagName(key), COLON))
    if (literals.isAt(key, literals.LONG_CIGAR) && byteAt(key + 6) != CLOSE_ARRAY)
      longCigar = key + 5
    if (at && literals.isAt(key, literals.READ_GROUP)) {
      readGroup = key + literals.lengthOf(literals.READ_GROUP)
      readGroupLength = at - 1 - readGroup
    }
  } while (at && byteAt(at) == COMMA)
  return skipByte(at, CLOSE_OBJECT)
}

function skipTagName(at: usize): usize {
  if (byteAt(at) != QUOTE || !isTagName(at + 1)) return 0
  return skipByte(byteAt(at + 3) == HASH_SIGN ? readDigits(at + 4) : at + 3, QUOTE)
}

function skipVerbatim(at: usize, isChecked: bool): usize {
  if (isChecked) return skipChecked(at, COMMA)
  if (byteAt(at) != OPEN_OBJECT) return 0
  do at = skipString(skipByte(skipString(at + 1), COLON))
  while (at && byteAt(at) == COMMA)
  return skipByte(at, CLOSE_OBJECT)
}

function scanAnnotation(at: usize, row: usize): usize {
  at = scanPosition(skipLiteral(at, literals.END), row + WireRow.End)
  at = scanPosition(skipLiteral(at, literals.FIVE_PRIME), row + WireRow.FivePrime)
  const isReverse = at != 0 && literals.isAt(at, literals.REVERSE)
  store<u32>(row + WireRow.IsReverse, <u32>isReverse)
  const total = skipLiteral(
    skipLiteral(at, isReverse ? literals.REVERSE : literals.FORWARD),
    literals.TOTAL_QUALITY,
  )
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

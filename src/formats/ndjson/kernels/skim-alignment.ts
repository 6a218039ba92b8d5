// Writes the row for one alignment in plain form. Every function returns the end of what it read, or 0.
import { Fault, MAX_NAME_LENGTH, Row, WireRow, WireTrait } from '../../abi'
import { byteAt, COLON, COMMA, PHRED_OFFSET, STAR } from '../../kernels/bytes'
import { storeMeasures } from '../../kernels/cigar'
import { readFloat } from '../../kernels/floats'
import { codeOf } from '../../kernels/hash'
import { fail } from '../../kernels/report'
import { identify, sumBytes } from '../../kernels/row'
import { isTagName } from '../../kernels/tags'
import { integer, readCigar, readDigits, skipQualities } from '../../sam/kernels/text'
import * as phrases from './phrases'
import {
  BACKSLASH,
  CLOSE_OBJECT,
  hasOtherEscape,
  OPEN_OBJECT,
  QUOTE,
  simpleEscapes,
  skipByte,
  skipChecked,
  skipInteger,
  skipNumber,
  skipPhrase,
  skipString,
  skipTagValue,
} from './tokens'

const MAX_SAFE_INTEGER: i64 = (1 << 53) - 1
const HASH_SIGN: u32 = 0x23

let readGroup: usize = 0
let readGroupLength: usize = 0

export function skimAlignment(start: usize, row: usize, isChecked: bool): usize {
  let at = skipPhrase(skipPhrase(start, phrases.TYPE), phrases.ALIGNMENT)
  at = skipInteger(skipPhrase(at, phrases.INDEX), 0, MAX_SAFE_INTEGER)
  store<f64>(row + WireRow.Index, <f64>integer)
  const name = skipPhrase(at, phrases.QNAME) + 1
  at = skimText(name - 1, start, row + WireRow.Qname)
  const nameLength = at - 1 - name
  if (!at || (!isChecked && nameLength > <usize>MAX_NAME_LENGTH)) return 0
  at = skipInteger(skipPhrase(at, phrases.FLAG), 0, 0xffff)
  const flag = <u32>integer
  store<u16>(row + Row.Flag, flag)

  at = skimPlace(at, start, row)
  at = skipString(skipPhrase(at, phrases.RNEXT))
  at = skipInteger(skipPhrase(at, phrases.PNEXT), 0, i32.MAX_VALUE)
  at = skipInteger(skipPhrase(at, phrases.TLEN), i32.MIN_VALUE, i32.MAX_VALUE)
  at = skipString(skipPhrase(at, phrases.SEQ))
  at = skimQualities(skipPhrase(at, phrases.QUAL), start, row)
  at = skimTags(skipPhrase(at, phrases.TAGS), isChecked)
  if (!at) return 0
  identify(row, flag, name, nameLength, readGroup, readGroupLength)
  if (phrases.isAt(at, phrases.TAG_TYPES)) at = skipString(skipPhrase(at, phrases.TAG_TYPES))
  if (at && phrases.isAt(at, phrases.VERBATIM)) {
    at = skipVerbatim(skipPhrase(at, phrases.VERBATIM), isChecked)
  }

  const annotated = skimAnnotation(at, row)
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
export function skimText(at: usize, start: usize, field: usize): usize {
  const end = skipString(at)
  store<u32>(field, <u32>(at - start))
  store<u32>(field, <u32>(end - start), 4)
  return end
}

function isStar(text: usize): bool {
  return byteAt(text + 1) == STAR && byteAt(text + 2) == QUOTE
}

/** From rname to cigar. */
function skimPlace(at: usize, start: usize, row: usize): usize {
  const rname = skipPhrase(at, phrases.RNAME)
  if (!(at = skimText(rname, start, row + WireRow.Rname))) return 0
  store<u64>(row + Row.Reference, codeOf(rname + 1, at - rname - 2))
  at = skipInteger(skipPhrase(at, phrases.POS), 0, i32.MAX_VALUE)
  const pos = <u32>integer
  store<u32>(row + Row.Pos, pos)
  at = skipInteger(skipPhrase(at, phrases.MAPQ), 0, 0xff)
  store<u8>(row + Row.Mapq, <u32>integer)

  const cigar = skipPhrase(at, phrases.CIGAR)
  if (!(at = skipString(cigar))) return 0
  if (readCigar(cigar + 1) != at - 1 || !storeMeasures(row)) return fail(Fault.Cigar, cigar)
  store<bool>(row + Row.IsPlaced, !isStar(rname) && pos > 0 && !isStar(cigar))
  return at
}

function skimQualities(qual: usize, start: usize, row: usize): usize {
  const end = skimText(qual, start, row + WireRow.Qual)
  if (!end) return 0
  const length = end - qual - 2
  if (!length || hasOtherEscape || skipQualities(qual, end) < end) return fail(Fault.Qual, qual)
  const letters = sumBytes(qual + 1, length) - <u64>simpleEscapes * BACKSLASH
  const sum = letters - <u64>(length - simpleEscapes) * PHRED_OFFSET
  store<u32>(row + Row.QualitySum, isStar(qual) ? 0 : <u32>sum)
  return end
}

/** From after the opening brace. */
function skimTags(at: usize, isChecked: bool): usize {
  readGroup = readGroupLength = 0
  if (!at || byteAt(at) == CLOSE_OBJECT) return skipByte(at, CLOSE_OBJECT)
  at--
  do {
    const key = at + 1
    at = skipTagValue(skipByte(isChecked ? skipString(key) : skipTagName(key), COLON))
    if (at && phrases.isAt(key, phrases.READ_GROUP)) {
      readGroup = key + phrases.lengthOf(phrases.READ_GROUP)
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

function skimAnnotation(at: usize, row: usize): usize {
  at = skimPosition(skipPhrase(at, phrases.END), row + WireRow.End)
  at = skimPosition(skipPhrase(at, phrases.FIVE_PRIME), row + WireRow.FivePrime)
  const isReverse = at != 0 && phrases.isAt(at, phrases.REVERSE)
  store<u32>(row + WireRow.IsReverse, <u32>isReverse)
  const total = skipPhrase(
    skipPhrase(at, isReverse ? phrases.REVERSE : phrases.FORWARD),
    phrases.TOTAL_QUALITY,
  )
  if (!(at = skipNumber(total))) return 0
  const isWhole = skipInteger(total, -MAX_SAFE_INTEGER, MAX_SAFE_INTEGER) == at
  store<f64>(row + WireRow.TotalQuality, isWhole ? <f64>integer : readFloat(total, at))
  return at
}

/** null is stored as NaN. */
function skimPosition(at: usize, field: usize): usize {
  const end = skipInteger(at, -MAX_SAFE_INTEGER, MAX_SAFE_INTEGER)
  store<f64>(field, end ? <f64>integer : NaN)
  return end ? end : skipPhrase(at, phrases.NULL)
}

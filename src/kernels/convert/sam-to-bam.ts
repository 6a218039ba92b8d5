// Encodes checked SAM lines as BAM records. Each line must end in a bare newline.
import { Flag } from '../../model/flags'
import { appendIntegerTag, BASES, MAX_CIGAR_COUNT } from '../bam/layout'
import { Bam, Fault, TagType } from '../binding/abi'
import {
  append,
  byteAt,
  COMMA,
  EQUALS,
  nextControl,
  PHRED_OFFSET,
  putByte,
  TAB,
} from '../common/bytes'
import { measure, operationOf, referenceLength, SKIP, SOFT_CLIP, startCigar } from '../common/cigar'
import { readFloat } from '../common/floats'
import { NO_REFERENCE, referenceId } from '../common/references'
import { clearFault, fail } from '../common/report'
import { CG, widthOf } from '../common/tags'
import { integer, isStar, readDigits, readInteger, skipFloat } from '../sam/text'

const LOWER_A: u32 = 0x61
const UNKNOWN_BASE: u32 = 15

/** For each letter, its BAM code minus that of N. Any other byte looks up as 0, and so becomes N. */
const BASE_CODES = memory.data(32, 16)
for (let code: u32 = 1; code < 16; code++) {
  store<u8>(BASE_CODES + (byteAt(BASES + code) | 0x20) - LOWER_A, code - UNKNOWN_BASE)
}

/** The next byte of SAM text to read. */
let at: usize = 0

/** Returns the end of the output, or 0 at a reference that the header lacks. */
export function samToBam(text: usize, length: usize, out: usize): usize {
  clearFault()
  for (at = text; out && at < text + length; at++) out = encodeRecord(out)
  return out
}

function encodeRecord(record: usize): usize {
  const name = at
  const nameLength = skipField() - name
  let out = putByte(append(record + Bam.Name, name, nameLength), 0)
  store<u8>(record + Bam.NameLength, nameLength + 1)
  let flag = takeInteger()

  const rname = at
  let reference = referenceId(rname, skipField() - rname)
  if (reference == NO_REFERENCE && !isStar(rname)) return fail(Fault.UnknownReference, rname)
  const pos = takeInteger() - 1
  store<u8>(record + Bam.Mapq, takeInteger())
  const cigar = at
  const cigarStart = out
  out = appendCigar(out, cigar)
  const operations = <u32>(out - cigarStart) / 4
  skipField()

  // As htslib does: a record with no position has no reference, and one that is not placed is
  // unmapped.
  if (pos < 0) reference = NO_REFERENCE
  if (reference == NO_REFERENCE || !operations) flag |= Flag.Unmapped
  const span: i64 = flag & Flag.Unmapped ? 1 : max<i64>(referenceLength, 1)
  store<i32>(record + Bam.Reference, reference)
  store<i32>(record + Bam.Pos, pos)
  store<u16>(record + Bam.Bin, binOf(pos, pos + span - 1))
  store<u16>(record + Bam.Flag, flag)
  if (!encodeMate(record, reference)) return 0

  const seq = at
  const seqEnd = skipField()
  const bases = isStar(seq) ? 0 : <u32>(seqEnd - seq)
  store<u32>(record + Bam.SeqLength, bases)
  const isLong = operations > MAX_CIGAR_COUNT
  store<u16>(record + Bam.CigarCount, isLong ? 2 : operations)
  if (isLong) {
    store<u32>(cigarStart, (bases << 4) | SOFT_CLIP)
    store<u32>(cigarStart + 4, ((<u32>referenceLength) << 4) | SKIP)
    out = cigarStart + 8
  }
  out = appendQualities(appendBases(out, seq, bases), at, bases)
  for (at = nextControl(at); byteAt(at) == TAB;) out = appendTag(out, at + 1)
  if (isLong) out = appendCigar(startArray(out, CG, TagType.Uint32, operations), cigar)
  store<u32>(record, <u32>(out - record - 4))
  return out
}

function encodeMate(record: usize, reference: i32): bool {
  const rnext = at
  const length = skipField() - rnext
  const isSame = length == 1 && byteAt(rnext) == EQUALS
  const mateReference = isSame ? reference : referenceId(rnext, length)
  if (mateReference == NO_REFERENCE && !isSame && !isStar(rnext)) {
    return fail(Fault.UnknownReference, rnext) != 0
  }
  at = readInteger(at) + 1
  // When RNEXT is *, PNEXT has no meaning and may be any number.
  const matePos = integer - 1 == <i64>(<i32>(integer - 1)) ? <i32>(integer - 1) : -1
  store<i32>(record + Bam.MateReference, matePos < 0 ? NO_REFERENCE : mateReference)
  store<i32>(record + Bam.MatePos, matePos)
  store<i32>(record + Bam.Tlen, takeInteger())
  return true
}

/** Moves to the next field, and returns the end of this one. */
function skipField(): usize {
  at = nextControl(at) + 1
  return at - 1
}

function takeInteger(): i32 {
  at = readInteger(at) + 1
  return <i32>integer
}

/** The smallest BAI bin that holds two 0-based positions (SAM specification, 5.3). */
function binOf(first: i64, last: i64): u32 {
  let shift: i64 = 14
  let levelStart: i64 = 4681
  for (; levelStart && first >> shift != last >> shift; shift += 3) levelStart >>= 3
  return levelStart ? <u32>(levelStart + (first >> shift)) : 0
}

function appendCigar(out: usize, text: usize): usize {
  startCigar()
  for (; (text = readDigits(text)); out += 4) {
    const operation = operationOf(byteAt(text++))
    measure(operation, <u32>integer)
    store<u32>(out, ((<u32>integer) << 4) | operation)
  }
  return out
}

export function appendBases(out: usize, seq: usize, bases: u32): usize {
  for (let i: u32 = 0; i < bases; i += 16) {
    const codes = codesOf(v128.load(seq + i))
    const pairs = v128.and(v128.or(i16x8.shl(codes, 4), i16x8.shr_u(codes, 8)), i16x8.splat(0xff))
    v128.store64_lane(out + i / 2, i8x16.narrow_i16x8_u(pairs, pairs), 0)
  }
  out += bases / 2
  return bases & 1 ? putByte(out, byteAt(out) & 0xf0) : out
}

function codesOf(text: v128): v128 {
  const letters = i8x16.sub(v128.or(text, i8x16.splat(0x20)), i8x16.splat(<i8>LOWER_A))
  const early = i8x16.swizzle(v128.load(BASE_CODES), letters)
  const late = i8x16.swizzle(v128.load(BASE_CODES, 16), i8x16.sub(letters, i8x16.splat(16)))
  const codes = i8x16.add(v128.or(early, late), i8x16.splat(<i8>UNKNOWN_BASE))
  return v128.andnot(codes, i8x16.eq(text, i8x16.splat(<i8>EQUALS)))
}

export function appendQualities(out: usize, qual: usize, bases: u32): usize {
  const missing = i8x16.splat(isStar(qual) ? -1 : 0)
  for (let i: u32 = 0; i < bases; i += 16) {
    const scores = i8x16.sub(v128.load(qual + i), i8x16.splat(<i8>PHRED_OFFSET))
    v128.store(out + i, v128.or(scores, missing))
  }
  return out + bases
}

/** Appends the BAM form of the SAM tag at `tag`. */
export function appendTag(out: usize, tag: usize): usize {
  const name: u32 = load<u16>(tag)
  const type = byteAt(tag + 3)
  const value = tag + 5
  at = nextControl(value)
  if (type == TagType.Array) return appendArray(out, name, value)
  if (type == TagType.Int32) {
    readInteger(value)
    return appendIntegerTag(out, name, integer)
  }
  store<u16>(out, name)
  out = putByte(out + 2, type)
  if (type == TagType.Character) return putByte(out, byteAt(value))
  if (type != TagType.Float) return putByte(append(out, value, at - value), 0)
  store<f32>(out, <f32>readFloat(value, at))
  return out + 4
}

function appendArray(out: usize, name: u32, text: usize): usize {
  const type = byteAt(text++)
  const width = widthOf(type)
  const first = startArray(out, name, type, 0)
  for (out = first; byteAt(text) == COMMA; out += width) {
    const start = text + 1
    text = type == TagType.Float ? skipFloat(start) : readInteger(start)
    if (type == TagType.Float) store<f32>(out, <f32>readFloat(start, text))
    else store<i32>(out, <i32>integer)
  }
  store<u32>(first - 4, <u32>((out - first) / width))
  return out
}

function startArray(out: usize, name: u32, type: u32, count: u32): usize {
  store<u16>(out, name)
  store<u32>(putByte(putByte(out + 2, TagType.Array), type), count)
  return out + 8
}

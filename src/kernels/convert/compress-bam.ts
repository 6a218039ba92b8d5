// A fast compression for the sorted runs of BAM records, which are written to a temp file and read
// once. Each part of a record is stored as its differences from the same part of the record before:
// for every 16 bytes a mask, and then the bytes that differ. Bases are packed four to a byte.
import { qualStart, seqStart } from '../bam/layout'
import { Bam, SortedRow } from '../binding/abi'
import { append, byteAt, putByte } from '../common/bytes'

/** The part of a row that comes before the record's name, and says how long the other parts are. */
const FIXED_BYTES: usize = SortedRow.Record + Bam.Name

/** For each mask of 8 bits, the swizzle that gathers its bytes, and the one that spreads them again. */
const GATHER = memory.data(8 * 256, 16)
const SPREAD = memory.data(8 * 256, 16)
for (let mask: usize = 0; mask < 256; mask++) {
  let count: usize = 0
  for (let lane: usize = 0; lane < 8; lane++) {
    const isSet = ((mask >> lane) & 1) == 1
    store<u8>(SPREAD + 8 * mask + lane, isSet ? count : 0x80)
    if (isSet) store<u8>(GATHER + 8 * mask + count++, lane)
  }
}

/** The next byte of the compressed form, to write or to read. */
let packed: usize = 0

/** Returns the end of the output, which is at most 5/4 of `length`. The input must be whole rows. */
export function compressBamRows(rows: usize, length: usize, out: usize): usize {
  packed = out
  codeRows(rows, rows + length, true)
  return packed
}

/** `length` is that of the rows that were compressed. */
export function expandBamRows(at: usize, length: usize, out: usize): void {
  packed = at
  codeRows(out, out + length, false)
}

/** Both directions go through the same parts in the same order, and so cannot disagree. */
function codeRows(row: usize, end: usize, isWriting: bool): void {
  let lastRow = row
  let lastSeq = row
  let lastQual = row
  while (row < end) {
    const name = row + FIXED_BYTES
    codePart(row, name, lastRow, min(row, lastRow + FIXED_BYTES), isWriting)
    const seq = seqStart(row + SortedRow.Record)
    const qual = qualStart(row + SortedRow.Record)
    const next = row + SortedRow.Payload + ((load<u32>(row) + 3) & ~3)
    codePart(name, seq, min(lastSeq, lastRow + FIXED_BYTES), lastSeq, isWriting)
    if (isWriting) packBases(seq, qual)
    else unpackBases(seq, qual)
    codePart(qual, next, lastQual, row, isWriting)
    lastRow = row
    lastSeq = seq
    lastQual = qual
    row = next
  }
}

function codePart(at: usize, end: usize, model: usize, modelEnd: usize, isWriting: bool): void {
  const shared = min(end - at, modelEnd - model)
  if (isWriting) {
    writeDifferences(at, model, shared)
    packed = append(packed, at + shared, end - at - shared)
  } else {
    readDifferences(at, model, shared)
    append(at + shared, packed, end - at - shared)
    packed += end - at - shared
  }
}

function writeDifferences(at: usize, model: usize, length: usize): void {
  let out = packed
  for (let i: usize = 0; i < length; i += 16) {
    const bytes = v128.load(at + i)
    let mask = i8x16.bitmask(i8x16.ne(bytes, v128.load(model + i)))
    if (length - i < 16) mask &= (1 << i32(length - i)) - 1
    store<u16>(out, mask)
    const low = v128.load64_zero(GATHER + 8 * (mask & 0xff))
    v128.store64_lane(out + 2, i8x16.swizzle(bytes, low), 0)
    out += 2 + popcnt(mask & 0xff)
    const high = i8x16.add(v128.load64_zero(GATHER + 8 * (mask >> 8)), i8x16.splat(8))
    v128.store64_lane(out, i8x16.swizzle(bytes, high), 0)
    out += popcnt(mask >> 8)
  }
  packed = out
}

function readDifferences(out: usize, model: usize, length: usize): void {
  let at = packed
  for (let i: usize = 0; i < length; i += 16) {
    const mask: u32 = load<u16>(at)
    const high = load<u64>(SPREAD + 8 * (mask >> 8)) + 0x0101010101010101 * <u64>popcnt(mask & 0xff)
    const lanes = i64x2.replace_lane(v128.load64_zero(SPREAD + 8 * (mask & 0xff)), 1, high)
    const same = v128.and(v128.load(model + i), i8x16.lt_s(lanes, i8x16.splat(0)))
    v128.store(out + i, v128.or(same, i8x16.swizzle(v128.load(at + 2), lanes)))
    at += 2 + popcnt(mask)
  }
  packed = at
}

/** Each 32 bases that are all A, C, G or T take 8 bytes after a 1. Any others stay as they are, after a 0. */
function packBases(at: usize, end: usize): void {
  const codes = i8x16(-1, 0, 1, -1, 2, -1, -1, -1, 3, -1, -1, -1, -1, -1, -1, -1)
  for (; at + 16 <= end; at += 16) {
    const bytes = v128.load(at)
    const first = i8x16.swizzle(codes, i8x16.shr_u(bytes, 4))
    const second = i8x16.swizzle(codes, v128.and(bytes, i8x16.splat(15)))
    if (i8x16.bitmask(v128.or(first, second))) {
      packed = append(putByte(packed, 0), at, 16)
      continue
    }
    const pairs = v128.or(i8x16.shl(first, 2), second)
    const fours = v128.and(v128.or(pairs, i16x8.shr_u(pairs, 4)), i16x8.splat(0xff))
    v128.store64_lane(putByte(packed, 1), i8x16.narrow_i16x8_u(fours, fours), 0)
    packed += 9
  }
  packed = append(packed, at, end - at)
}

function unpackBases(out: usize, end: usize): void {
  const bytesOfPairs = i8x16(17, 18, 20, 24, 33, 34, 36, 40, 65, 66, 68, 72, -127, -126, -124, -120)
  for (; out + 16 <= end; out += 16) {
    const isPacked = byteAt(packed++) == 1
    const fours = v128.load8x8_u(packed)
    const pairs = v128.and(v128.or(fours, i16x8.shl(fours, 4)), i8x16.splat(15))
    v128.store(out, isPacked ? i8x16.swizzle(bytesOfPairs, pairs) : v128.load(packed))
    packed += isPacked ? 8 : 16
  }
  append(out, packed, end - out)
  packed += end - out
}

// A fast compression of single BAM records, for the sorted runs that are written to a temp file and
// read once. Most parts of a record are stored as their differences from the same part of a sample
// record: for every 16 bytes a mask, and then the bytes that differ. Qualities are stored as their
// differences from one common quality, and bases are packed four to a byte.
import { qualStart, recordEnd, seqLength, seqStart, tagsStart } from '../bam/layout'
import { Bam, Sample } from '../binding/abi'
import { append, byteAt, putByte } from '../common/bytes'

/** Stands in until a sample has been chosen. */
const NO_SAMPLE = memory.data(Sample.Bytes, 16)

/** The common quality of the current record, 16 times. */
const QUALITY = memory.data(16, 16)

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

/** Writes the Sample of a record. */
export function sampleOf(record: usize, sample: usize): void {
  const tags = tagsStart(record)
  memory.fill(sample, 0, Sample.Bytes)
  memory.copy(sample, record, min<usize>(seqStart(record) - record, Sample.Tags))
  memory.copy(
    sample + Sample.Tags,
    tags,
    min<usize>(recordEnd(record) - tags, Sample.Bytes - Sample.Tags),
  )
}

/**
 * Appends a checked record. `sample` is 0 if none has been chosen yet. The result starts with the
 * record's own length field, and takes at most 5/4 of the record's bytes, plus 12.
 */
export function compressBam(out: usize, record: usize, sample: usize): usize {
  store<u32>(out, load<u32>(record))
  packed = putByte(out + 4, (commonQualityOf(record) << 1) | (<u32>(sample != 0)))
  codeRecord(record, sample, true)
  return packed
}

/** Expands the compressed records that lie one after another from `at` on. */
export function expandBam(at: usize, length: usize, sample: usize, out: usize): usize {
  for (packed = at; packed < at + length; out = recordEnd(out)) {
    store<u32>(out, load<u32>(packed))
    packed += 5
    codeRecord(out, sample, false)
  }
  return out
}

/** Both directions go through the same parts in the same order, and so cannot disagree. */
function codeRecord(record: usize, sample: usize, isWriting: bool): void {
  // The byte before has the common quality, and in its lowest bit whether there was a sample.
  v128.store(QUALITY, i8x16.splat(<i8>(byteAt(packed - 1) >> 1)))
  if (!(byteAt(packed - 1) & 1)) sample = NO_SAMPLE
  codeDifferences(record + 4, Bam.Name - 4, sample + 4, 16, isWriting)
  const seq = seqStart(record)
  const qual = qualStart(record)
  const tags = tagsStart(record)
  codePart(record + Bam.Name, seq, sample + Bam.Name, Sample.Tags - Bam.Name, isWriting)
  if (isWriting) packBases(seq, qual)
  else unpackBases(seq, qual)
  codeDifferences(qual, tags - qual, QUALITY, 0, isWriting)
  codePart(tags, recordEnd(record), sample + Sample.Tags, Sample.Bytes - Sample.Tags, isWriting)
}

/** The value that two of three qualities have, or else any of them. */
function commonQualityOf(record: usize): u32 {
  const qual = qualStart(record)
  const quarter = seqLength(record) / 4
  const first = byteAt(qual + quarter)
  return first == byteAt(qual + 2 * quarter) ? first : byteAt(qual + 3 * quarter)
}

/** The bytes beyond the length of the model stay as they are. */
function codePart(at: usize, end: usize, model: usize, modelLength: usize, isWriting: bool): void {
  const shared = min(end - at, modelLength)
  codeDifferences(at, shared, model, 16, isWriting)
  codeUnchanged(at + shared, end, isWriting)
}

function codeUnchanged(at: usize, end: usize, isWriting: bool): void {
  append(isWriting ? packed : at, isWriting ? at : packed, end - at)
  packed += end - at
}

/** The model advances by `step` for every 16 bytes. */
function codeDifferences(
  at: usize,
  length: usize,
  model: usize,
  step: usize,
  isWriting: bool,
): void {
  if (isWriting) writeDifferences(at, length, model, step)
  else readDifferences(at, length, model, step)
}

/** A mask of 0 is left out. Before every eight masks, a byte says which of them are there. */
function writeDifferences(at: usize, length: usize, model: usize, step: usize): void {
  let out = packed
  let present = out
  for (let i: usize = 0; i < length; i += 16, model += step) {
    if (!(i & 127)) out = putByte((present = out), 0)
    const bytes = v128.load(at + i)
    let mask = i8x16.bitmask(i8x16.ne(bytes, v128.load(model)))
    if (length - i < 16) mask &= (1 << i32(length - i)) - 1
    store<u8>(present, byteAt(present) | ((<u32>(mask != 0)) << (((<u32>i) >> 4) & 7)))
    store<u16>(out, mask)
    out += 2 * <usize>(mask != 0)
    const low = v128.load64_zero(GATHER + 8 * (mask & 0xff))
    v128.store64_lane(out, i8x16.swizzle(bytes, low), 0)
    out += popcnt(mask & 0xff)
    const high = i8x16.add(v128.load64_zero(GATHER + 8 * (mask >> 8)), i8x16.splat(8))
    v128.store64_lane(out, i8x16.swizzle(bytes, high), 0)
    out += popcnt(mask >> 8)
  }
  packed = out
}

function readDifferences(out: usize, length: usize, model: usize, step: usize): void {
  let at = packed
  for (let i: usize = 0, present: u32 = 0; i < length; i += 16, model += step, present >>= 1) {
    if (!(i & 127)) present = byteAt(at++)
    const mask = select<u32>(load<u16>(at), 0, present & 1)
    at += 2 * (present & 1)
    const high = load<u64>(SPREAD + 8 * (mask >> 8)) + 0x0101010101010101 * <u64>popcnt(mask & 0xff)
    const lanes = i64x2.replace_lane(v128.load64_zero(SPREAD + 8 * (mask & 0xff)), 1, high)
    const same = v128.and(v128.load(model), i8x16.lt_s(lanes, i8x16.splat(0)))
    v128.store(out + i, v128.or(same, i8x16.swizzle(v128.load(at), lanes)))
    at += popcnt(mask)
  }
  packed = at
}

/**
 * Bases that are all A, C, G or T take 2 bits each, after a 1. Any others stay as they are, after a 0.
 * So do the last one or two bytes in any case, since the last may hold only one base.
 */
function packBases(seq: usize, end: usize): void {
  const codes = i8x16(-1, 0, 1, -1, 2, -1, -1, -1, 3, -1, -1, -1, -1, -1, -1, -1)
  let length = packableBytes(seq, end)
  for (let i: usize = 0; i < length; i += 16) {
    const bytes = v128.load(seq + i)
    const first = i8x16.swizzle(codes, i8x16.shr_u(bytes, 4))
    const second = i8x16.swizzle(codes, v128.and(bytes, i8x16.splat(15)))
    const others = i8x16.bitmask(v128.or(first, second))
    if (others && i + ctz(others) < length) length = 0
    const pairs = v128.and(v128.or(i8x16.shl(first, 2), second), i8x16.splat(15))
    const fours = v128.and(v128.or(pairs, i16x8.shr_u(pairs, 4)), i16x8.splat(0xff))
    v128.store64_lane(packed + 1 + i / 2, i8x16.narrow_i16x8_u(fours, fours), 0)
  }
  packed = putByte(packed, <u32>(length > 0)) + length / 2
  codeUnchanged(seq + length, end, true)
}

function unpackBases(seq: usize, end: usize): void {
  const bytesOfPairs = i8x16(17, 18, 20, 24, 33, 34, 36, 40, 65, 66, 68, 72, -127, -126, -124, -120)
  const length = byteAt(packed++) ? packableBytes(seq, end) : 0
  for (let i: usize = 0; i < length; i += 16) {
    const fours = v128.load8x8_u(packed + i / 2)
    const pairs = v128.and(v128.or(fours, i16x8.shl(fours, 4)), i8x16.splat(15))
    v128.store(seq + i, i8x16.swizzle(bytesOfPairs, pairs))
  }
  packed += length / 2
  codeUnchanged(seq + length, end, false)
}

function packableBytes(seq: usize, end: usize): usize {
  return end > seq ? (end - seq - 1) & ~1 : 0
}

// Computes the fields of a ScanRow that are the same for SAM, BAM and NDJSON records.
import { Flag } from '../../model/flags'
import { HIGH_QUALITY, KernelReport, ScanRow } from '../binding/abi'
import { byteAt, COLON, DOT, isDigit, SLASH, ZERO } from './bytes'
import { avalanche, codeOf, hashBytes, hashHigh } from './hash'
import { report } from './report'

// The starts of SRA's run names, as little-endian words.
const SRR: u32 = 0x525253
const ERR: u32 = 0x525245
const DRR: u32 = 0x525244

const MAX_PIXEL_DIGITS: usize = 9

/** Fingerprints a record's template: its read group, and its name less a mate's ending (rule 1). */
export function identify(
  row: usize,
  flag: u32,
  name: usize,
  nameLength: usize,
  readGroup: usize,
  readGroupLength: usize,
): void {
  const hasSuffix = nameLength > 2 && hasMateEnding(name, name + nameLength)
  const templateNameLength = hasSuffix && flag & Flag.Paired ? nameLength - 2 : nameLength
  const group: u64 = codeOf(readGroup, readGroupLength)
  report(KernelReport.ReadGroupAt, readGroup)
  report(KernelReport.ReadGroupLength, readGroupLength)
  store<u8>(row + ScanRow.TemplateNameLength, templateNameLength)
  storePixel(row, name, templateNameLength)
  store<u64>(row + ScanRow.ReadGroup, group)
  store<u64>(row + ScanRow.Name, hashBytes(name, templateNameLength, group))
  store<u32>(row + ScanRow.Name + 8, <u32>hashHigh)
}

/** Whether a name ends in /1 or /2, or is like SRR123.45.1, as fastq-dump -I writes them. */
function hasMateEnding(name: usize, end: usize): bool {
  if (byteAt(end - 1) - ZERO - 1 >= 2) return false
  if (byteAt(end - 2) != DOT) return byteAt(end - 2) == SLASH
  const prefix = load<u32>(name) & 0xffffff
  if (prefix != SRR && prefix != ERR && prefix != DRR) return false
  const readNumber = afterDigitsAndDot(name + 3, end)
  return readNumber != 0 && afterDigitsAndDot(readNumber, end) == end - 1
}

/** Skips one or more digits and a dot. Returns 0 if they are not there. */
function afterDigitsAndDot(start: usize, end: usize): usize {
  let at = start
  while (at < end && isDigit(byteAt(at))) at++
  return at > start && byteAt(at) == DOT ? at + 1 : 0
}

/** A record that lacks RNAME, POS or CIGAR counts as unmapped (rule 10). */
export function storeIsPlaced(row: usize, hasReference: bool, pos: i32, hasCigar: bool): void {
  store<bool>(row + ScanRow.IsPlaced, hasReference && pos > 0 && hasCigar)
}

/**
 * Stores a hash of both mates' positions. `own` and `mate` identify their references, by number or
 * by `referenceCode`. A `matePos` of 0 means that the mate's position is unknown.
 */
export function storeMates(
  row: usize,
  flag: u32,
  own: u64,
  pos: u32,
  mate: u64,
  matePos: u32,
): void {
  const here = avalanche(avalanche(own) + pos)
  const there = avalanche(avalanche(mate) + matePos)
  const sum = here + there + (flag & Flag.Last ? there : flag & Flag.First ? here : 0)
  store<u32>(row + ScanRow.Mates, matePos ? <u32>(sum >> 32) : 0)
}

/**
 * Stores the tile, x and y from a read name. Text after the digits of a field, as in `1973#0`, is
 * ignored.
 */
function storePixel(row: usize, name: usize, length: usize): void {
  let at = name + tileAt(row, name, length)
  store<i32>(row + ScanRow.Tile, -1)
  if (at == name) return
  for (let field = ScanRow.Tile; field <= ScanRow.Y; field += 4, at++) {
    const start = at
    let value = 0
    for (; isDigit(byteAt(at)); at++) value = 10 * value + byteAt(at) - ZERO
    store<i32>(row + field, at - start - 1 < MAX_PIXEL_DIGITS ? value : -1)
    while (field < ScanRow.Y && byteAt(at) != COLON) at++
  }
}

/**
 * The offset of the tile in a read name, or 0 if it has none. A name with a tile has five fields
 * (older Illumina), seven (Illumina and Element), or eight, of which the last is a UMI.
 */
function tileAt(row: usize, name: usize, length: usize): u32 {
  let count = 0
  let third: u32 = 0
  let fifth: u32 = 0
  for (let at: u32 = 0; at < length; at += 16) {
    let colons = i8x16.bitmask(i8x16.eq(v128.load(name + at), i8x16.splat(<i8>COLON)))
    const left = <i32>(length - at)
    if (left < 16) colons &= (1 << left) - 1
    for (; colons; colons &= colons - 1) {
      if (++count == 2) third = at + ctz(colons) + 1
      else if (count == 4) fifth = at + ctz(colons) + 1
    }
  }
  store<bool>(row + ScanRow.HasUmi, count == 7)
  return count == 4 ? third : count == 6 || count == 7 ? fifth : 0
}

/** `offset` is the byte that stands for a quality of 0. */
export function storeQualitySums(row: usize, at: usize, length: usize, offset: u32): void {
  store<u32>(
    row + ScanRow.QualitySum,
    <u32>min<u64>(sumBytes(at, length, offset, 0), u32.MAX_VALUE),
  )
  store<u32>(
    row + ScanRow.HighQualitySum,
    <u32>min<u64>(sumBytes(at, length, offset, HIGH_QUALITY), u32.MAX_VALUE),
  )
}

/** Subtracts `offset` from each byte, and sums the results that are at least `lowest`. */
export function sumBytes(at: usize, length: usize, offset: u32, lowest: u32): u64 {
  // The sums are kept in four 32-bit lanes, which even the largest record cannot overflow.
  let sums = i32x4.splat(0)
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
  for (let left = <i32>length; left > 0; left -= 16, at += 16) {
    let bytes = i8x16.sub(v128.load(at), i8x16.splat(<i8>offset))
    bytes = v128.and(bytes, i8x16.ge_u(bytes, i8x16.splat(<i8>lowest)))
    if (left < 16) bytes = v128.and(bytes, i8x16.lt_u(lanes, i8x16.splat(<i8>left)))
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)))
  }
  const halves = i64x2.add(i64x2.extend_low_i32x4_u(sums), i64x2.extend_high_i32x4_u(sums))
  return i64x2.extract_lane(halves, 0) + i64x2.extract_lane(halves, 1)
}

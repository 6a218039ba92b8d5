// Parquet's DELTA_BINARY_PACKED encoding.
import { putByte } from '../common/bytes'
import { appendVarint, appendZigzag } from './varint'

const BLOCK_VALUES: u32 = 128
const MINIBLOCKS: u32 = 4
const MINIBLOCK_VALUES = BLOCK_VALUES / MINIBLOCKS
const DELTAS = memory.data(8 * BLOCK_VALUES, 8)

/** Encodes one or more integers of up to 53 bits, given as doubles. Returns the end of the output. */
export function packDeltas(values: usize, count: u32, isInt32: bool, out: usize): usize {
  out = appendVarint(appendVarint(appendVarint(out, BLOCK_VALUES), MINIBLOCKS), count)
  out = appendZigzag(out, <i64>load<f64>(values))
  for (let done: u32 = 1; done < count; done += BLOCK_VALUES) {
    out = packBlock(values + 8 * done, min(BLOCK_VALUES, count - done), isInt32, out)
  }
  return out
}

function packBlock(values: usize, count: u32, isInt32: bool, out: usize): usize {
  let least = i64.MAX_VALUE
  for (let i: u32 = 0; i < count; i++, values += 8) {
    let delta = <i64>(load<f64>(values) - load<f64>(values - 8))
    // The deltas of INT32 wrap round, so that none takes more than 32 bits.
    if (isInt32) delta = <i32>delta
    store<i64>(DELTAS + 8 * i, delta)
    least = min(least, delta)
  }
  for (let i = count; i < BLOCK_VALUES; i++) store<i64>(DELTAS + 8 * i, least)

  const widths = appendZigzag(out, least)
  out = widths + MINIBLOCKS
  for (let i: u32 = 0; i < MINIBLOCKS; i++) {
    const deltas = DELTAS + 8 * MINIBLOCK_VALUES * i
    const width = widthOf(deltas, least)
    putByte(widths + i, <u32>width)
    out = packMiniblock(deltas, least, width, out)
  }
  return out
}

function widthOf(deltas: usize, least: i64): i64 {
  let seen: i64 = 0
  for (let i: u32 = 0; i < MINIBLOCK_VALUES; i++) seen |= load<i64>(deltas + 8 * i) - least
  return 64 - clz(seen)
}

function packMiniblock(deltas: usize, least: i64, width: i64, out: usize): usize {
  let bits: u64 = 0
  let used: i64 = 0
  for (let i: u32 = 0; i < MINIBLOCK_VALUES; i++) {
    bits |= (load<i64>(deltas + 8 * i) - least) << used
    used += width
    store<u64>(out, bits)
    out += <usize>(used >> 3)
    bits >>= used & ~7
    used &= 7
  }
  return out
}

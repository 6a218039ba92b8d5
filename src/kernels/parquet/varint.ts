import { putByte } from '../common/bytes'

/** Seven bits to a byte, the lowest first. */
export function appendVarint(out: usize, value: u64): usize {
  for (; value >= 0x80; value >>= 7) out = putByte(out, (<u32>value) | 0x80)
  return putByte(out, <u32>value)
}

export function appendZigzag(out: usize, value: i64): usize {
  return appendVarint(out, (value << 1) ^ (value >> 63))
}

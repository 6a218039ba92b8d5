// Maps each position in an original block to a position in its edited copy that probably holds the
// same byte.
import { Match } from '../binding/abi'
import { matchEnd, matchStart } from './tokens'

/** Stands for no position. It is the largest one, so it can never be the source of a match. */
export const NOWHERE: i32 = 0xffff

const ORIGINS = memory.data(2 * (65536 + 64), 16)

export function originOf(position: u32): u32 {
  return load<u16>(2 * position, ORIGINS)
}

/** Records that the bytes from `start` to `end` were kept, and moved by `shift`. */
export function placeKept(start: u32, end: u32, shift: i32): void {
  const first = i16x8.add(i16x8.splat(<i16>shift), i16x8(0, 1, 2, 3, 4, 5, 6, 7))
  const eight = i16x8.splat(8)
  for (let at = start; at < end; at += 32) {
    let places = i16x8.add(first, i16x8.splat(<i16>at))
    v128.store(2 * at, places, ORIGINS)
    v128.store(2 * at, (places = i16x8.add(places, eight)), ORIGINS + 16)
    v128.store(2 * at, (places = i16x8.add(places, eight)), ORIGINS + 32)
    v128.store(2 * at, i16x8.add(places, eight), ORIGINS + 48)
  }
}

/**
 * Records that the bytes from `start` to `end` were removed. A removed byte that was part of a
 * match is mapped to that match's source, which holds the same byte. Returns the first match that
 * extends past `end`.
 */
export function traceCut(start: u32, end: u32, match: usize, matchesEnd: usize): usize {
  const nowhere = i16x8.splat(<i16>NOWHERE)
  for (let at = 2 * start; at < 2 * end; at += 16) v128.store(at, nowhere, ORIGINS)
  for (; match < matchesEnd && matchStart(match) < end; match += Match.Bytes) {
    const back = 2 * <u32>load<u16>(match, Match.Distance)
    const last = 2 * min(matchEnd(match), end)
    let at = 2 * max(matchStart(match), start)
    if (back >= 16) {
      for (; at < last; at += 16) v128.store(at, v128.load(at - back, ORIGINS), ORIGINS)
    }
    for (; at < last; at += 2) store<u16>(at, load<u16>(at - back, ORIGINS), ORIGINS)
    v128.store(last, nowhere, ORIGINS)
    if (matchEnd(match) > end) break
  }
  return match
}

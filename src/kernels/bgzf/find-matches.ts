// Searches a block for matches from scratch. It tries a few earlier positions with the same hash of
// eight bytes, since shorter matches in bases and qualities are mostly coincidence. If none
// matches, it takes the last position with the same four bytes.
import { MAX_DISTANCE, MAX_MATCH } from './alphabet'
import { addLiterals, addMatch, commonLength, commonLengthBefore, TOKENS } from './tokens'

const LONG_BITS = 15
const SHORT_BITS = 16
// For each hash of eight bytes, and of four, the last position that had it.
const LONG_HEADS = memory.data(2 << LONG_BITS, 16)
const SHORT_HEADS = memory.data(2 << SHORT_BITS, 16)
// For each position, the one before it with the same hash of eight bytes, and of four. 0 means none.
const LONG_LINKS = memory.data(2 * 65536, 16)
const SHORT_LINKS = memory.data(2 * 65536, 16)

/** How many earlier places to try. Fewer save little time, and make the output larger. */
const DEPTH = 10
const SHORTEST: u32 = 4
/** A match at least this long is accepted without looking for a better one at the next position. */
const LONG_ENOUGH: u32 = 16

/** Fills TOKENS, and returns the number of tokens. */
export function findMatches(data: usize, size: u32): u32 {
  linkPositions(data, size)
  let token = TOKENS
  let done: u32 = 0
  // A short match is held back for one position, in case a better one starts there.
  let held: u32 = 0
  // The hashes read eight bytes, and those past the block must not affect the result.
  for (let at: u32 = 1; at + 8 <= size;) {
    let match = bestAt(data, size, at)
    if (held && worth(match) <= worth(held) + 2) {
      match = held
      at--
    } else if (lengthOf(match) < LONG_ENOUGH) {
      held = match
      at++
      continue
    }
    held = 0
    const length = lengthOf(match)
    const distance = match & 0xffff
    const limit = min(min(at - done, at - distance), MAX_MATCH - length)
    const back = commonLengthBefore(data + at - distance, data + at, limit)
    token = addMatch(addLiterals(token, data + done, at - back - done), length + back, distance)
    done = at += length
  }
  return <u32>(addLiterals(token, data + done, size - done) - TOKENS) / 4
}

function lengthOf(match: u32): u32 {
  return match >> 16
}

/** Roughly the bits that a match saves. */
function worth(match: u32): i32 {
  return match ? 4 * lengthOf(match) + clz(match & 0xffff) : 0
}

/** Fills the links in a pass of their own, which is faster than between searches: it has no branch. */
function linkPositions(data: usize, size: u32): void {
  memory.fill(LONG_HEADS, 0, 2 << LONG_BITS)
  memory.fill(SHORT_HEADS, 0, 2 << SHORT_BITS)
  for (let at: u32 = 1; at + 8 <= size; at++) {
    const word = load<u64>(data + at)
    const long = 2 * <usize>((word * 0x9e3779b97f4a7c15) >> (64 - LONG_BITS))
    const short = 2 * ((<u32>word * 0x9e3779b1) >> (32 - SHORT_BITS))
    store<u16>(2 * at, load<u16>(long, LONG_HEADS), LONG_LINKS)
    store<u16>(2 * at, load<u16>(short, SHORT_HEADS), SHORT_LINKS)
    store<u16>(long, at, LONG_HEADS)
    store<u16>(short, at, SHORT_HEADS)
  }
}

/** The best match at a position, as length << 16 | distance, or 0 if there is none. */
function bestAt(data: usize, size: u32, at: u32): u32 {
  const here = data + at
  const nearest: u32 = load<u16>(2 * at, SHORT_LINKS)
  // If not even four bytes match, the chain almost surely holds only collisions of the hash.
  if (load<u32>(data + nearest) != load<u32>(here)) return 0
  const longest = min(size - at, MAX_MATCH)
  const lowest = max<i32>(at - MAX_DISTANCE - 1, 0)
  let best = SHORTEST - 1
  let distance: u32 = 0
  let from: u32 = load<u16>(2 * at, LONG_LINKS)
  for (
    let left = DEPTH;
    left > 0 && <i32>from > lowest;
    left--, from = load<u16>(2 * from, LONG_LINKS)
  ) {
    if (load<u32>(data + from + best - 3) != load<u32>(here + best - 3)) continue
    const length = min(commonLength(data + from, here), longest)
    if (length <= best) continue
    best = length
    distance = at - from
    if (length == longest) break
  }
  if (distance) return (best << 16) | distance
  if (<i32>nearest <= lowest) return 0
  return (min(commonLength(data + nearest, here), longest) << 16) | (at - nearest)
}

// Searches a block for matches from scratch, among a few earlier positions that start with the same
// four bytes. Runs of one byte, which make up most of binned qualities, would crowd out the useful
// positions. So they are left out, and a run is matched by what follows it.
import { MAX_DISTANCE, MAX_MATCH } from './alphabet'
import { addLiterals, addMatch, commonLength, commonLengthBefore, TOKENS } from './tokens'

const HASH_BITS = 15
/** For each hash of four bytes, the last position that had it. */
const HEADS = memory.data(2 << HASH_BITS, 16)
/** For each position outside a run, the one before it with the same hash. 0 means none. */
const LINKS = memory.data(2 * 65536, 16)

/** How many earlier places to try. Fewer save little time, and make the output larger. */
const DEPTH = 7
const SHORTEST: u32 = 4
/** A match at least this long is accepted without looking for a better one at the next position. */
const LONG_ENOUGH: u32 = 16
/** A long run is forgotten after this many bytes, so that a nearer one can take its place. */
const RUN_MEMORY: u32 = 8000

/** The start and length of the longest recent run. */
let longRun: u32 = 0
let longRunLength: u32 = 0

/** Fills TOKENS, and returns the number of tokens. */
export function findMatches(data: usize, size: u32): u32 {
  linkPositions(data, size)
  longRun = longRunLength = 0
  let token = TOKENS
  let done: u32 = 0
  // A short match is held back for one position, in case a better one starts there.
  let held: u32 = 0
  for (let at: u32 = 1; at + SHORTEST <= size;) {
    let match = bestAt(data, size, at)
    if (held && worth(match) <= worth(held) + 1) {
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

/** Fills the links in a pass of their own, which is faster than between searches. */
function linkPositions(data: usize, size: u32): void {
  memory.fill(HEADS, 0, 2 << HASH_BITS)
  for (let start: u32 = 0; start < size; start += 64) {
    const low = runStarts(data + start) | (runStarts(data + start + 16) << 16)
    const high = runStarts(data + start + 32) | (runStarts(data + start + 48) << 16)
    for (let others = ~((<u64>low) | ((<u64>high) << 32)); others; others &= others - 1) {
      const at = start + <u32>ctz(others)
      const head = 2 * ((load<u32>(data + at) * 0x9e3779b1) >> (32 - HASH_BITS))
      store<u16>(2 * at, load<u16>(head, HEADS), LINKS)
      store<u16>(head, at, HEADS)
    }
  }
}

/** Whether four equal bytes start here. */
function startsRun(at: usize): bool {
  return load<u32>(at) == rotl(load<u32>(at), 8)
}

/** `startsRun` for 16 positions, a bit each. */
function runStarts(at: usize): u32 {
  const bytes = v128.load(at)
  const two = v128.and(i8x16.eq(bytes, v128.load(at, 1)), i8x16.eq(bytes, v128.load(at, 2)))
  return i8x16.bitmask(v128.and(two, i8x16.eq(bytes, v128.load(at, 3))))
}

/**
 * The best match at a position, as length << 16 | distance, or 0 if there is none. Bytes past the
 * block never affect it.
 */
function bestAt(data: usize, size: u32, at: u32): u32 {
  const here = data + at
  const longest = min(size - at, MAX_MATCH)
  if (startsRun(here)) return bestInRun(data, at, longest)
  // If the nearest is only a collision of the hash, then almost surely so are the others.
  if (load<u32>(data + load<u16>(2 * at, LINKS)) != load<u32>(here)) return 0
  return bestLinked(data, at, 0, longest, 0)
}

function bestInRun(data: usize, at: u32, longest: u32): u32 {
  const here = data + at
  const run = min(commonLength(here, here + 1) + 1, longest)
  const distance: u32 = load<u8>(here - 1) == load<u8>(here) ? 1 : at - longRun
  const length = distance <= MAX_DISTANCE ? min(commonLength(here - distance, here), longest) : 0
  const match = distance && length >= SHORTEST ? (length << 16) | distance : 0
  if (run >= longRunLength || at - longRun > RUN_MEMORY) {
    longRun = at
    longRunLength = run
  }
  const isLinked = run + SHORTEST <= longest && !startsRun(here + run)
  return isLinked ? bestLinked(data, at, run, longest, match) : match
}

/** Returns `match`, or a longer one among those that the links of the position `at + ahead` suggest. */
function bestLinked(data: usize, at: u32, ahead: u32, longest: u32, match: u32): u32 {
  const here = data + at
  const lowest = max<i32>(at - MAX_DISTANCE - 1, 0)
  let best = max(lengthOf(match), SHORTEST - 1)
  let from: i32 = at
  for (let left = DEPTH; left > 0 && best < longest; left--) {
    from = load<u16>(2 * (from + ahead), LINKS) - ahead
    if (from <= lowest) break
    if (load<u32>(data + from + best - 3) != load<u32>(here + best - 3)) continue
    const length = min(commonLength(data + from, here), longest)
    if (length <= best) continue
    best = length
    match = (length << 16) | (at - from)
  }
  return match
}

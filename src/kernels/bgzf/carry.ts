// Carries the matches of a block over to an edited copy of it. Each is measured afresh against the
// edited bytes, so a poor guess costs size and never content.
import { MATCH_BYTES } from '../binding/abi'
import { MAX_DISTANCE, MAX_MATCH, MIN_MATCH } from './alphabet'
import { addLiterals, addMatch, commonLength, commonLengthBefore, TOKENS } from './tokens'

const NOWHERE: u32 = 0xffff

/** For each old position, a place in the edited block that is likely to hold the same byte. */
const ORIGINS = memory.data(2 * (65536 + 16), 16)

let edited: usize = 0
let editedSize: u32 = 0
let nextMatch: usize = 0
let matchesEnd: usize = 0
let nextToken: usize = 0
let covered: u32 = 0

/**
 * `data` is the edited block: the `kept` ranges of the old one (start and end, a word each), joined
 * and perhaps altered in place. Fills TOKENS, and returns their number.
 */
export function carryMatches(
  data: usize,
  size: u32,
  matches: usize,
  matchCount: u32,
  kept: usize,
  keptCount: u32,
): u32 {
  edited = data
  editedSize = size
  nextMatch = matches
  matchesEnd = matches + matchCount * MATCH_BYTES
  nextToken = TOKENS
  covered = 0
  for (let i: u32 = 0, previousEnd: u32 = 0, bytesCut: u32 = 0; i < keptCount; i++) {
    const start = load<u32>(kept + 8 * i)
    const end = load<u32>(kept + 8 * i, 4)
    bytesCut += start - previousEnd
    traceCut(previousEnd, start)
    placeKept(start, end, bytesCut)
    carryRange(start, end, bytesCut)
    previousEnd = end
  }
  return <u32>(addLiterals(nextToken, data + covered, size - covered) - TOKENS) / 4
}

function matchStart(match: usize): u32 {
  return load<u16>(match)
}

function matchEnd(match: usize): u32 {
  return matchStart(match) + <u32>load<u16>(match, 2)
}

function matchDistance(match: usize): u32 {
  return load<u16>(match, 4)
}

/** A byte that was cut out lives on wherever its own match copied it from. */
function traceCut(start: u32, end: u32): void {
  for (let at = start; at < end; at += 8) v128.store(ORIGINS + 2 * at, i16x8.splat(<i16>NOWHERE))
  for (; nextMatch < matchesEnd && matchStart(nextMatch) < end; nextMatch += MATCH_BYTES) {
    const back = 2 * matchDistance(nextMatch)
    const last = ORIGINS + 2 * min(matchEnd(nextMatch), end)
    for (let at = ORIGINS + 2 * max(matchStart(nextMatch), start); at < last; at += 2) {
      store<u16>(at, load<u16>(at - back))
    }
    if (matchEnd(nextMatch) > end) return
  }
}

function placeKept(start: u32, end: u32, bytesCut: u32): void {
  let places = i16x8.add(i16x8.splat(<i16>(start - bytesCut)), i16x8(0, 1, 2, 3, 4, 5, 6, 7))
  for (let at = start; at < end; at += 8) {
    v128.store(ORIGINS + 2 * at, places)
    places = i16x8.add(places, i16x8.splat(8))
  }
}

function carryRange(start: u32, end: u32, bytesCut: u32): void {
  const data = edited
  let match = nextMatch
  let token = nextToken
  let done = covered
  for (; match < matchesEnd && matchStart(match) < end; match += MATCH_BYTES) {
    const last = min(matchEnd(match), end) - bytesCut
    const origins = ORIGINS + 2 * (bytesCut - matchDistance(match))
    for (let to = max(max(matchStart(match), start) - bytesCut, done); to + MIN_MATCH <= last;) {
      const from: u32 = load<u16>(origins + 2 * to)
      const length = min(commonLength(data + from, data + to), min(editedSize - to, MAX_MATCH))
      if (length < MIN_MATCH || to - from - 1 >= MAX_DISTANCE || from >= to) {
        to++
        continue
      }
      const back = commonLengthBefore(
        data + from,
        data + to,
        min(min(to - done, from), MAX_MATCH - length),
      )
      token = addMatch(addLiterals(token, data + done, to - back - done), length + back, to - from)
      done = to += length
    }
    if (matchEnd(match) > end) break
  }
  nextMatch = match
  nextToken = token
  covered = done
}

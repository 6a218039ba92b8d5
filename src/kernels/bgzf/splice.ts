// Turns the deflate data of a block into that of a copy with a few bytes changed. All its bits are
// kept, and so are its codes, but for the matches and literals that those bytes touch.
import { Match, Section } from '../binding/abi'
import {
  distanceExtraBits,
  END_OF_BLOCK,
  lengthBase,
  lengthExtraBits,
  lengthSymbol,
  MIN_MATCH,
} from './alphabet'
import { copyBits, endBits, put, startBits } from './bit-writer'
import { assignCodes, word } from './huffman'
import {
  commonLength,
  distanceExtra,
  distanceSymbol,
  distanceToken,
  matchEnd,
  matchStart,
} from './tokens'

/** For each position, how many bytes before it have changed. */
const CHANGES = memory.data(65536 + 16, 16)
const MAX_CHANGES = 255

const LITERAL_CODES = memory.data(4 * 288, 4)
const DISTANCE_CODES = memory.data(4 * 32, 4)

let block: usize = 0
let section: usize = 0

/**
 * `input` inflated to `old`, by way of these matches and sections. Returns the end of the output, or
 * 0 if too much has changed, or a literal is needed that has no code.
 */
export function splice(
  input: usize,
  old: usize,
  data: usize,
  size: u32,
  match: usize,
  sections: usize,
  sectionCount: u32,
  out: usize,
): usize {
  if (!countChanges(old, data, size)) return 0
  block = data
  startBits(out)
  let copied: u32 = 0
  let done: u32 = 0
  const sectionsEnd = sections + sectionCount * Section.Bytes
  for (section = sections; section < sectionsEnd; section += Section.Bytes) {
    assignCodes(section + Section.LiteralLengths, 288, LITERAL_CODES)
    assignCodes(section + Section.DistanceLengths, 32, DISTANCE_CODES)
    let bit = load<u32>(section, Section.FirstBit)
    for (const end = load<u32>(section, Section.MatchesEnd); match < end; match += Match.Bytes) {
      const distance: u32 = load<u16>(match, Match.Distance)
      const source = changesIn(matchStart(match) - distance, matchEnd(match) - distance)
      if (source | changesIn(done, matchEnd(match))) {
        copyBits(input, copied, bit)
        if (
          !spell(done, matchStart(match), 0) ||
          !spell(matchStart(match), matchEnd(match), distance)
        ) {
          return 0
        }
        copied = load<u32>(match, Match.EndBit)
      }
      bit = load<u32>(match, Match.EndBit)
      done = matchEnd(match)
    }
    copyBits(input, copied, bit)
    if (!spell(done, load<u32>(section, Section.End), 0) || !putSymbol(END_OF_BLOCK)) return 0
    copied = load<u32>(section, Section.EndBit)
    done = load<u32>(section, Section.End)
  }
  return endBits()
}

function countChanges(old: usize, data: usize, size: u32): bool {
  let count = 0
  for (let at: u32 = 0; at <= size;) {
    v128.store(at, i8x16.splat(<i8>count), CHANGES)
    const changed = i8x16.bitmask(i8x16.ne(v128.load(old + at), v128.load(data + at)))
    if (!changed) {
      at += 16
      continue
    }
    at += ctz(changed) + 1
    if (at <= size && ++count > MAX_CHANGES) return false
  }
  return true
}

function changesIn(start: u32, end: u32): u32 {
  return load<u8>(end, CHANGES) - load<u8>(start, CHANGES)
}

/** Writes a range as matches at a distance where they hold, and else as literals. */
function spell(at: u32, end: u32, distance: u32): bool {
  while (at < end) {
    let length = distance ? min(commonLength(block + at - distance, block + at), end - at) : 0
    while (length >= MIN_MATCH && !putSymbol(lengthSymbol(length))) length--
    if (length < MIN_MATCH) {
      if (!putSymbol(load<u8>(block + at++))) return false
      continue
    }
    put(length - lengthBase(lengthSymbol(length)), lengthExtraBits(lengthSymbol(length)))
    const token = distanceToken(distance)
    const symbol = distanceSymbol(token)
    put(word(DISTANCE_CODES, symbol), load<u8>(section + symbol, Section.DistanceLengths))
    put(distanceExtra(token), distanceExtraBits(symbol))
    at += length
  }
  return true
}

/** False if the symbol has no code. */
function putSymbol(symbol: u32): bool {
  const length: u32 = load<u8>(section + symbol, Section.LiteralLengths)
  put(word(LITERAL_CODES, symbol), length)
  return length > 0
}

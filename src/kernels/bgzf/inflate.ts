// Inflates one BGZF block (RFC 1951) and keeps the list of its matches, which zlib would not.
import { MATCH_BYTES } from '../binding/abi'
import {
  FIRST_LENGTH_SYMBOL,
  HEADER_ORDER,
  HEADER_SYMBOLS,
  REPEAT_PREVIOUS,
  repeatBase,
} from './alphabet'
import {
  buildHeaderTable,
  buildTables,
  DISTANCE_ROOT,
  DISTANCES,
  END,
  extraValue,
  HEADER,
  HEADER_ROOT,
  INVALID,
  LITERAL,
  LITERAL_ROOT,
  LITERALS,
  lookUp,
  lookUpRest,
  SUBTABLE,
} from './decode-tables'

const enum BlockType {
  Stored,
  Fixed,
  Dynamic,
}

const LENGTHS = memory.data(288 + 32)

/** Row d repeats the first d bytes of a vector across it. */
const PATTERNS = memory.data(16 * 16, 16)
for (let i = 16; i < 256; i++) store<u8>(PATTERNS + i, (i & 15) % (i >> 4))

let input: usize = 0
let inputEnd: usize = 0
let bitsRead: u32 = 0
let outputStart: usize = 0
let output: usize = 0
let outputEnd: usize = 0
let nextMatch: usize = 0
let storedBytes: u32 = 0

/** Returns the number of matches, or -1 unless the data inflates to exactly `size` bytes. */
export function inflate(data: usize, length: usize, out: usize, size: usize, matches: usize): i32 {
  input = data
  inputEnd = data + length
  bitsRead = storedBytes = 0
  output = outputStart = out
  outputEnd = out + size
  nextMatch = matches
  for (let isLast = false; !isLast;) {
    isLast = take(1) == 1
    if (!inflateBlock(take(2)) || bitsRead > 8 * length) return -1
  }
  return output == outputEnd ? <i32>(nextMatch - matches) / MATCH_BYTES : -1
}

/** Whether the last call met bytes that nobody had tried to compress. */
export function sawStoredBlock(): bool {
  return storedBytes > 0
}

function inflateBlock(type: u32): bool {
  if (type == BlockType.Stored) return copyStored()
  if (type == BlockType.Fixed) return useFixedCodes() && decodeSymbols()
  return type == BlockType.Dynamic && readCodes() && decodeSymbols()
}

function peek(): u64 {
  return load<u64>(min(input + (bitsRead >> 3), inputEnd)) >> (bitsRead & 7)
}

function take(count: u32): u32 {
  const value = (<u32>peek()) & ((1 << count) - 1)
  bitsRead += count
  return value
}

function copyStored(): bool {
  bitsRead = (bitsRead + 7) & ~7
  const length = take(16)
  if ((take(16) ^ length) != 0xffff) return false
  const from = input + (bitsRead >> 3)
  if (from + length > inputEnd || output + length > outputEnd) return false
  memory.copy(output, from, length)
  output += length
  bitsRead += 8 * length
  storedBytes += length
  return true
}

function useFixedCodes(): bool {
  memory.fill(LENGTHS, 8, 288)
  memory.fill(LENGTHS + 144, 9, 112)
  memory.fill(LENGTHS + 256, 7, 24)
  memory.fill(LENGTHS + 288, 5, 32)
  return buildTables(LENGTHS, 288, 32)
}

function readCodes(): bool {
  const literals = take(5) + FIRST_LENGTH_SYMBOL
  const distances = take(5) + 1
  const given = take(4) + 4
  for (let i: u32 = 0; i < HEADER_SYMBOLS; i++) {
    store<u8>(LENGTHS + load<u8>(HEADER_ORDER + i), i < given ? take(3) : 0)
  }
  if (!buildHeaderTable(LENGTHS)) return false

  const end = LENGTHS + literals + distances
  for (let at = LENGTHS; at < end;) {
    const bits = peek()
    const entry = lookUp(HEADER, HEADER_ROOT, bits)
    const symbol = entry >> 16
    bitsRead += entry & 0xff
    if (entry & INVALID || (symbol == REPEAT_PREVIOUS && at == LENGTHS)) return false
    if (symbol < REPEAT_PREVIOUS) {
      store<u8>(at++, symbol)
      continue
    }
    const length = symbol == REPEAT_PREVIOUS ? load<u8>(at - 1) : 0
    const runEnd = at + repeatBase(symbol) + extraValue(entry, bits)
    if (runEnd > end) return false
    while (at < runEnd) store<u8>(at++, length)
  }
  return buildTables(LENGTHS, literals, distances)
}

/**
 * The hot loop, with its state in locals. One refill leaves at least 56 bits: enough for a match
 * (48) or for two short literals. Bounds are checked once a turn; the padding takes the overrun.
 */
function decodeSymbols(): bool {
  const start = outputStart
  const end = outputEnd
  const limit = inputEnd + 8
  let out = output
  let match = nextMatch
  let at = input + (bitsRead >> 3) + 1
  let bits = (<u64>load<u8>(at - 1)) >> (bitsRead & 7)
  let held: u32 = 8 - (bitsRead & 7) // only its low six bits count

  while (out <= end && at <= limit) {
    bits |= load<u64>(at) << held
    at += (~held >> 3) & 7
    held |= 56

    let entry = lookUp(LITERALS, LITERAL_ROOT, bits)
    if (entry & (LITERAL | SUBTABLE | END | INVALID)) {
      if (entry & SUBTABLE) entry = lookUpRest(LITERALS, LITERAL_ROOT, entry, bits)
      if (entry & LITERAL) {
        store<u8>(out++, entry >> 16)
        bits >>= entry
        held -= entry
        entry = lookUp(LITERALS, LITERAL_ROOT, bits)
        if (entry & LITERAL) {
          store<u8>(out++, entry >> 16)
          bits >>= entry
          held -= entry
        }
        continue
      }
      if (entry & INVALID) return false
      if (entry & END) {
        bitsRead = 8 * <u32>(at - input) - ((held - entry) & 63)
        output = out
        nextMatch = match
        return true
      }
    }
    const length = (entry >> 16) + extraValue(entry, bits)
    bits >>= entry
    held -= entry

    entry = lookUp(DISTANCES, DISTANCE_ROOT, bits)
    if (entry & SUBTABLE) entry = lookUpRest(DISTANCES, DISTANCE_ROOT, entry, bits)
    const distance = (entry >> 16) + extraValue(entry, bits)
    bits >>= entry
    held -= entry
    // An invalid entry has distance 0.
    if (distance - 1 >= out - start) return false

    store<u32>(match, (<u32>(out - start)) | (length << 16))
    store<u32>(match, distance, 4)
    match += MATCH_BYTES
    copyMatch(out, length, distance)
    out += length
  }
  return false
}

function copyMatch(out: usize, length: u32, distance: u32): void {
  const end = out + length
  if (distance >= 16) {
    do {
      v128.store(out, v128.load(out - distance))
      v128.store(out + 16, v128.load(out + 16 - distance))
    } while ((out += 32) < end)
    return
  }
  const pattern = i8x16.swizzle(v128.load(out - distance), v128.load(PATTERNS + 16 * distance))
  const step = 15 - <u32>load<u8>(PATTERNS + 16 * distance + 15)
  do v128.store(out, pattern)
  while ((out += step) < end)
}

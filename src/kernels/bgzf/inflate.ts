// Inflates one BGZF block (RFC 1951) and keeps the list of its matches, which zlib would not.
import { Match } from '../binding/abi'
import {
  FIRST_LENGTH_SYMBOL,
  HEADER_ORDER,
  HEADER_SYMBOLS,
  REPEAT_PREVIOUS,
  repeatBase,
} from './alphabet'
import { appendStored, decodeSymbols, nextMatch, output, startOutput } from './decode'
import {
  bitsOf,
  buildHeaderTable,
  buildTables,
  HEADER,
  HEADER_ROOT,
  Kind,
  kindOf,
  lookUp,
  numberOf,
  SPENT_BITS,
  valueOf,
} from './decode-tables'

const enum BlockType {
  Stored,
  Fixed,
  Dynamic,
}

const LENGTHS = memory.data(288 + 32)

let input: usize = 0
let inputEnd: usize = 0
let bitsRead: u32 = 0
let storedBytes: u32 = 0

/** Returns the number of matches, or -1 unless the data inflates to exactly `size` bytes. */
export function inflate(data: usize, length: usize, out: usize, size: usize, matches: usize): i32 {
  input = data
  inputEnd = data + length
  bitsRead = storedBytes = 0
  startOutput(out, size, matches)
  for (let isLast = false; !isLast;) {
    isLast = take(1) == 1
    if (!inflateBlock(take(2)) || bitsRead > 8 * length) return -1
  }
  return output == out + size ? <i32>(nextMatch - matches) / Match.Bytes : -1
}

/** Whether the last call met bytes that nobody had tried to compress. */
export function sawStoredBlock(): bool {
  return storedBytes > 0
}

function inflateBlock(type: u32): bool {
  if (type == BlockType.Stored) return copyStored()
  if (type == BlockType.Fixed) return useFixedCodes() && decodeBlock()
  return type == BlockType.Dynamic && readCodes() && decodeBlock()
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
  if (from + length > inputEnd || !appendStored(from, length)) return false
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
    const bits = peek() << SPENT_BITS
    const entry = lookUp(HEADER, HEADER_ROOT, bits)
    const symbol = valueOf(entry)
    bitsRead += bitsOf(entry)
    if (kindOf(entry) == Kind.Invalid) return false
    if (symbol == REPEAT_PREVIOUS && at == LENGTHS) return false
    if (symbol < REPEAT_PREVIOUS) {
      store<u8>(at++, symbol)
      continue
    }
    const length = symbol == REPEAT_PREVIOUS ? load<u8>(at - 1) : 0
    const runEnd = at + repeatBase(symbol) + numberOf(entry, bits) - symbol
    if (runEnd > end) return false
    while (at < runEnd) store<u8>(at++, length)
  }
  return buildTables(LENGTHS, literals, distances)
}

function decodeBlock(): bool {
  bitsRead = decodeSymbols(input, inputEnd, bitsRead)
  return bitsRead > 0
}

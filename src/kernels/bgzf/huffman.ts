// Canonical Huffman codes (RFC 1951, 3.2.2). Code lengths are bytes; counts and codes are words.
import { MAX_CODE_LENGTH } from './alphabet'

const MAX_SYMBOLS = 288
const SYMBOL_BITS: u32 = 9

const PER_LENGTH = memory.data(4 * 16, 4)
const LEAVES = memory.data(4 * MAX_SYMBOLS, 4) // count << SYMBOL_BITS | symbol, in rising order
const BUCKETS = memory.data(4 * 256, 4)
const NODES = memory.data(4 * 2 * MAX_SYMBOLS, 4) // weights, later depths: leaves, then branches
const PARENTS = memory.data(4 * 2 * MAX_SYMBOLS, 4)

/** The symbols in the order of their codes, after those that have none. */
export const BY_LENGTH = memory.data(4 * MAX_SYMBOLS, 4)
const RANKS = memory.data(4 * MAX_SYMBOLS, 4) // of each symbol, among those of its length
const FIRSTS = memory.data(4 * 16, 4) // where each length starts in BY_LENGTH

const REVERSED_BYTES = memory.data(256)
for (let byte: u32 = 1; byte < 256; byte++) {
  store<u8>(REVERSED_BYTES + byte, (load<u8>(REVERSED_BYTES + (byte >> 1)) >> 1) | (byte << 7))
}

export function word(array: usize, index: u32): u32 {
  return load<u32>(array + 4 * index)
}

export function setWord(array: usize, index: u32, value: u32): void {
  store<u32>(array + 4 * index, value)
}

export function addToWord(array: usize, index: u32, amount: i32): void {
  setWord(array, index, word(array, index) + amount)
}

export function countOf(length: u32): u32 {
  return word(PER_LENGTH, length)
}

/** Fills BY_LENGTH, and counts the symbols of each length. False if their codes cannot all fit. */
export function sortByLength(lengths: usize, symbols: u32): bool {
  for (let at: usize = 0; at < 4 * 16; at += 16) v128.store(PER_LENGTH + at, i32x4.splat(0))
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length: u32 = load<u8>(lengths + symbol)
    setWord(RANKS, symbol, countOf(length))
    addToWord(PER_LENGTH, length, 1)
  }
  let room: u32 = 0
  for (let length: u32 = 0, first: u32 = 0; length <= MAX_CODE_LENGTH; length++) {
    setWord(FIRSTS, length, first)
    first += countOf(length)
    if (length) room += countOf(length) << (MAX_CODE_LENGTH - length)
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    setWord(BY_LENGTH, word(FIRSTS, load<u8>(lengths + symbol)) + word(RANKS, symbol), symbol)
  }
  return room <= 1 << MAX_CODE_LENGTH
}

/** Gives each symbol its code, in the order of the bit stream. */
export function assignCodes(lengths: usize, symbols: u32, codes: usize): void {
  sortByLength(lengths, symbols)
  for (let length: u32 = 0, code: u32 = 0, next = BY_LENGTH; length <= MAX_CODE_LENGTH; length++) {
    for (const end = next + 4 * countOf(length); next < end; next += 4) {
      setWord(codes, load<u32>(next), length ? reversed(code++, length) : 0)
    }
    code <<= 1
  }
}

/** Deflate sends a code from its highest bit on. */
export function reversed(code: u32, length: u32): u32 {
  const low: u32 = load<u8>(REVERSED_BYTES + (code & 0xff))
  return ((low << 8) | load<u8>(REVERSED_BYTES + (code >> 8))) >> (16 - length)
}

/** Chooses code lengths of at most `limit` bits that suit the symbols' counts. */
export function chooseLengths(counts: usize, symbols: u32, limit: u32, lengths: usize): void {
  const leaves = sortLeaves(counts, symbols)
  countDepths(leaves, limit)
  restoreBalance(limit)
  memory.fill(lengths, 0, symbols)
  for (let length = limit, leaf: u32 = 0; length > 0; length--) {
    for (let left = word(PER_LENGTH, length); left > 0; left--) {
      store<u8>(lengths + (word(LEAVES, leaf++) & ((1 << SYMBOL_BITS) - 1)), length)
    }
  }
}

/** Lists the symbols in use, and at least two, since decoders want a complete code. */
function sortLeaves(counts: usize, symbols: u32): u32 {
  let leaves: u32 = 0
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    setWord(NODES, leaves, (word(counts, symbol) << SYMBOL_BITS) | symbol)
    leaves += <u32>(word(counts, symbol) > 0)
  }
  for (let symbol: u32 = 0; leaves < 2; symbol++) {
    if (!word(counts, symbol)) setWord(NODES, leaves++, symbol)
  }
  // A counting sort for the many that are rare, and insertion for the few that are not.
  const common = min(symbols, 256) - 1
  memory.fill(BUCKETS, 0, 4 * (common + 1))
  for (let leaf: u32 = 0; leaf < leaves; leaf++) {
    addToWord(BUCKETS, min(word(NODES, leaf) >> SYMBOL_BITS, common), 1)
  }
  for (let count: u32 = 0, first: u32 = 0; count <= common; count++) {
    const size = word(BUCKETS, count)
    setWord(BUCKETS, count, first)
    first += size
  }
  const firstCommon = word(BUCKETS, common)
  for (let leaf: u32 = 0; leaf < leaves; leaf++) {
    const bucket = min(word(NODES, leaf) >> SYMBOL_BITS, common)
    setWord(LEAVES, word(BUCKETS, bucket), word(NODES, leaf))
    addToWord(BUCKETS, bucket, 1)
  }
  for (let leaf = firstCommon + 1; leaf < leaves; leaf++) {
    const entry = word(LEAVES, leaf)
    let at = leaf
    for (; at > firstCommon && word(LEAVES, at - 1) > entry; at--)
      setWord(LEAVES, at, word(LEAVES, at - 1))
    setWord(LEAVES, at, entry)
  }
  return leaves
}

/** Builds the tree from two rising queues, and counts its leaves by depth, capped at `limit`. */
function countDepths(leaves: u32, limit: u32): void {
  for (let i: u32 = 0; i < leaves; i++) setWord(NODES, i, word(LEAVES, i) >> SYMBOL_BITS)
  const root = leaves * 2 - 2
  for (let node = leaves, leaf: u32 = 0, branch = leaves; node <= root; node++) {
    let weight: u32 = 0
    for (let side = 0; side < 2; side++) {
      const isLeaf = leaf < leaves && (branch == node || word(NODES, leaf) <= word(NODES, branch))
      const child = isLeaf ? leaf++ : branch++
      weight += word(NODES, child)
      setWord(PARENTS, child, node)
    }
    setWord(NODES, node, weight)
  }
  memory.fill(PER_LENGTH, 0, 4 * 16)
  setWord(NODES, root, 0)
  for (let node = root; node-- > 0;) {
    const depth = word(NODES, word(PARENTS, node)) + 1
    setWord(NODES, node, depth)
    if (node < leaves) addToWord(PER_LENGTH, min(depth, limit), 1)
  }
}

/** Capping overfills the code. Each step moves one deepest leaf beside a shallower one. */
function restoreBalance(limit: u32): void {
  let room: u32 = 0
  for (let length: u32 = 1; length <= limit; length++) {
    room += word(PER_LENGTH, length) << (limit - length)
  }
  for (; room > (<u32>1) << limit; room--) {
    let length = limit - 1
    while (!word(PER_LENGTH, length)) length--
    addToWord(PER_LENGTH, length, -1)
    addToWord(PER_LENGTH, length + 1, 2)
    addToWord(PER_LENGTH, limit, -1)
  }
}

// Canonical Huffman codes (RFC 1951, 3.2.2). Code lengths are bytes; counts and codes are words.
import { MAX_CODE_LENGTH } from './alphabet'

const MAX_SYMBOLS = 288
const SYMBOL_BITS: u32 = 9

const PER_LENGTH = memory.data(4 * 16, 4)
const LEAVES = memory.data(4 * MAX_SYMBOLS, 4) // count << SYMBOL_BITS | symbol, in rising order
const NODES = memory.data(4 * 2 * MAX_SYMBOLS, 4) // weights, later depths: leaves, then branches
const PARENTS = memory.data(4 * 2 * MAX_SYMBOLS, 4)

export function word(array: usize, index: u32): u32 {
  return load<u32>(array + 4 * index)
}

export function setWord(array: usize, index: u32, value: u32): void {
  store<u32>(array + 4 * index, value)
}

export function addToWord(array: usize, index: u32, amount: i32): void {
  setWord(array, index, word(array, index) + amount)
}

/** Gives each symbol its code, in the order of the bit stream. False if the codes cannot all fit. */
export function assignCodes(lengths: usize, symbols: u32, codes: usize): bool {
  memory.fill(PER_LENGTH, 0, 4 * 16)
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    addToWord(PER_LENGTH, load<u8>(lengths + symbol), 1)
  }
  for (let length: u32 = 1, first: u32 = 0; length <= MAX_CODE_LENGTH; length++) {
    const next = first + word(PER_LENGTH, length)
    if (next > (<u32>1) << length) return false
    setWord(PER_LENGTH, length, first)
    first = next << 1
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length: u32 = load<u8>(lengths + symbol)
    setWord(codes, symbol, reverse16(word(PER_LENGTH, length)) >> (16 - length))
    addToWord(PER_LENGTH, length, 1)
  }
  return true
}

function reverse16(bits: u32): u32 {
  bits = ((bits & 0x5555) << 1) | ((bits >> 1) & 0x5555)
  bits = ((bits & 0x3333) << 2) | ((bits >> 2) & 0x3333)
  bits = ((bits & 0x0f0f) << 4) | ((bits >> 4) & 0x0f0f)
  return ((bits & 0xff) << 8) | (bits >> 8)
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
  // The entries all differ, so the rank of one is the number below it. SIMD counts that without
  // the mispredicted branches of a comparison sort.
  v128.store(NODES + 4 * leaves, i32x4.splat(i32.MAX_VALUE))
  for (let leaf: u32 = 0; leaf < leaves; leaf++) {
    const entry = i32x4.splat(word(NODES, leaf))
    let below = i32x4.splat(0)
    for (let at = NODES; at < NODES + 4 * leaves; at += 16) {
      below = i32x4.sub(below, i32x4.lt_s(v128.load(at), entry))
    }
    below = i32x4.add(below, i32x4.shuffle(below, below, 2, 3, 0, 1))
    const rank = i32x4.extract_lane(below, 0) + i32x4.extract_lane(below, 1)
    setWord(LEAVES, rank, word(NODES, leaf))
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

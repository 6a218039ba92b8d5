// Orders an arena's rows by key without moving them. Equal keys stay in the order of adding.
// Each row gets an entry in a list: its major key scaled to 32 bits (the prefix), and its offset.
// A radix sort orders the entries by prefix, and rows that share a prefix are then compared in full.
import type { Arena } from './arena.js'
import { MAJOR_AT, MINOR_AT, rowBytesAt, RowReader } from './spill-row.js'

/** The radix sort moves each row's 8-byte entry back and forth between two lists. */
export const SORT_BYTES_PER_ROW = 16

const DIGIT_BITS = 11
const DIGIT_MASK = (1 << DIGIT_BITS) - 1
const FEW_ROWS = 24
const digitCounts = new Uint32Array(1 << DIGIT_BITS)

export class SortedArenaReader extends RowReader {
  private readonly words: Uint32Array
  private entry: number
  private readonly listEnd: number

  constructor(arena: Arena) {
    super()
    this.page = arena.page
    this.words = arena.words
    this.entry = sortRows(arena)
    this.listEnd = this.entry + 2 * arena.count
    sortTies(arena, this.entry, this.listEnd)
  }

  next(): boolean {
    if (this.entry === this.listEnd) return false
    this.start = this.words[this.entry + 1]
    this.entry += 2
    return true
  }
}

/** Sorts the entries by prefix. Returns the index in `words` at which the sorted list starts. */
function sortRows(arena: Arena): number {
  const { words, count } = arena
  let list = arena.used / 4
  let other = list + 2 * count
  const highest = listRows(arena, list)
  for (let shift = 0; shift < 32 && highest >>> shift > 0; shift += DIGIT_BITS) {
    countDigits(words, list, count, shift)
    placeDigits(other)
    distribute(words, list, count, shift)
    ;[list, other] = [other, list]
  }
  return list
}

/** Orders the rows that share a prefix. */
function sortTies(arena: Arena, list: number, end: number): void {
  const { words } = arena
  for (let first = list, last; first < end; first = last) {
    last = first + 2
    while (last < end && words[last] === words[first]) last += 2
    if (last > first + 2) sortTie(arena, first, last)
  }
}

/**
 * Writes the entries, and returns the highest prefix. If there are few rows, every prefix is 0,
 * because a comparison sort is then faster than the radix sort.
 */
function listRows({ page, words, count, used, lowest, highest }: Arena, list: number): number {
  const scale = count <= FEW_ROWS ? 0 : Math.min(1, 0xffffffff / (highest - lowest + 1))
  const highestPrefix = count === 0 ? 0 : (highest - lowest) * scale
  for (let start = 0, entry = list; start < used; start += rowBytesAt(page, start), entry += 2) {
    words[entry] = (page.view.getFloat64(start + MAJOR_AT, true) - lowest) * scale
    words[entry + 1] = start
  }
  return highestPrefix
}

function countDigits(words: Uint32Array, list: number, count: number, shift: number): void {
  digitCounts.fill(0)
  for (let entry = list; entry < list + 2 * count; entry += 2) {
    digitCounts[(words[entry] >>> shift) & DIGIT_MASK] += 2
  }
}

/** Replaces each digit's count by the place of its first entry in the list at `to`. */
function placeDigits(to: number): void {
  for (let digit = 0; digit <= DIGIT_MASK; digit++) {
    const size = digitCounts[digit]
    digitCounts[digit] = to
    to += size
  }
}

function distribute(words: Uint32Array, list: number, count: number, shift: number): void {
  for (let entry = list; entry < list + 2 * count; entry += 2) {
    const digit = (words[entry] >>> shift) & DIGIT_MASK
    const place = digitCounts[digit]
    digitCounts[digit] = place + 2
    words[place] = words[entry]
    words[place + 1] = words[entry + 1]
  }
}

function sortTie({ page: { view }, words }: Arena, first: number, last: number): void {
  let entry = first + 2
  while (entry < last && compareRows(view, words[entry - 1], words[entry + 1]) < 0) entry += 2
  if (entry === last) return
  const starts: number[] = []
  for (entry = first; entry < last; entry += 2) starts.push(words[entry + 1])
  starts.sort((a, b) => compareRows(view, a, b))
  starts.forEach((start, i) => (words[first + 2 * i + 1] = start))
}

function compareRows(view: DataView, a: number, b: number): number {
  return (
    view.getFloat64(a + MAJOR_AT, true) - view.getFloat64(b + MAJOR_AT, true) ||
    view.getFloat64(a + MINOR_AT, true) - view.getFloat64(b + MINOR_AT, true) ||
    a - b
  )
}

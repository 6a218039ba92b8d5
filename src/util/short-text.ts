import type { Page } from './page.js'
import { decodeRange } from './text.js'

const MAX_BYTES = 8
const SLOT_BITS = 12

// The cache. Each slot holds the last text with that hash, and the text's bytes as two words.
const texts = new Array<string>(1 << SLOT_BITS).fill('')
const words = new Int32Array(2 << SLOT_BITS)

/**
 * Decodes text that has no NUL. Making a string is slow and short values such as a read group recur,
 * so those are cached. That saves about a twentieth of a run whose rule reads a tag.
 */
export function shortText({ bytes, view }: Page, start: number, end: number): string {
  const length = end - start
  if (length > MAX_BYTES || start + MAX_BYTES > bytes.length) return decodeRange(bytes, start, end)
  const low = firstBytes(view.getInt32(start, true), length)
  const high = firstBytes(view.getInt32(start + 4, true), length - 4)
  const slot = Math.imul(low + Math.imul(high, 0x85ebca77), 0x9e3779b1) >>> (32 - SLOT_BITS)
  if (words[2 * slot] === low && words[2 * slot + 1] === high) return texts[slot]
  words[2 * slot] = low
  words[2 * slot + 1] = high
  const isAscii = ((low | high) & 0x80808080) === 0
  return (texts[slot] = isAscii ? spell(low, high, length) : decodeRange(bytes, start, end))
}

function firstBytes(word: number, count: number): number {
  return count >= 4 ? word : count <= 0 ? 0 : word & ((1 << (8 * count)) - 1)
}

function spell(low: number, high: number, length: number): string {
  // prettier-ignore
  return String.fromCharCode(
    low & 0xff, (low >> 8) & 0xff, (low >> 16) & 0xff, low >> 24,
    high & 0xff, (high >> 8) & 0xff, (high >> 16) & 0xff, high >> 24,
  ).slice(0, length)
}

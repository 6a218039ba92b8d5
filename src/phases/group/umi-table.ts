import { enlarged } from '../../util/enlarged.js'
import { Fingerprint } from '../../util/fingerprint.js'

export const MAX_UMI_LENGTH = 255

const FIRST_CAPACITY = 16

/**
 * A UMI's hash is the sum of its letters, each multiplied by the weight for its position. So the
 * hash of a variant that differs in one letter can be computed with one multiplication.
 */
export const WEIGHTS = Int32Array.from({ length: MAX_UMI_LENGTH }, (_, place) => {
  return new Fingerprint().reset().add(place).add(0).c | 1
})

/**
 * The distinct UMIs of one set, numbered from 0, with their counts. The table is reused for each
 * set.
 */
export class UmiTable {
  size = 0
  letters = new Uint8Array(16 * FIRST_CAPACITY)
  /** Where each UMI starts in `letters`, and where the last one ends. */
  starts = new Uint32Array(FIRST_CAPACITY + 1)
  counts = new Uint32Array(FIRST_CAPACITY)
  hashes = new Int32Array(FIRST_CAPACITY)
  /**
   * A hash table with open addressing, at most half full. It holds UMI numbers plus one, and 0 for
   * an empty slot.
   */
  private slots = new Int32Array(2 * FIRST_CAPACITY)

  /** Counts one more template with this UMI. */
  add(umi: string): void {
    const known = this.find(umi)
    if (known >= 0) return void this.counts[known]++
    const start = this.starts[this.size]
    if (2 * this.size === this.slots.length) this.grow()
    if (start + umi.length > this.letters.length) {
      this.letters = enlarged(this.letters, 2 * (start + umi.length))
    }
    for (let i = 0; i < umi.length; i++) this.letters[start + i] = umi.charCodeAt(i)
    this.starts[this.size + 1] = start + umi.length
    this.counts[this.size] = 1
    this.hashes[this.size] = hashOf(umi)
    this.enter(this.size++)
  }

  /** The number of this UMI, or -1 if the table lacks it. */
  find(umi: string): number {
    const { slots } = this
    const first = this.slotOf(hashOf(umi))
    for (let slot = first; slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
      if (this.is(slots[slot] - 1, umi)) return slots[slot] - 1
    }
    return -1
  }

  forEachWithHash(hash: number, visit: (id: number) => void): void {
    const { slots, hashes } = this
    for (let slot = this.slotOf(hash); slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
      if (hashes[slots[slot] - 1] === hash) visit(slots[slot] - 1)
    }
  }

  lengthOf(id: number): number {
    return this.starts[id + 1] - this.starts[id]
  }

  text(id: number): string {
    return Buffer.from(this.letters.subarray(this.starts[id], this.starts[id + 1])).toString()
  }

  /** Negative if `a` comes first in the alphabet. */
  compare(a: number, b: number): number {
    const { letters, starts } = this
    const shared = Math.min(this.lengthOf(a), this.lengthOf(b))
    for (let i = 0; i < shared; i++) {
      const difference = letters[starts[a] + i] - letters[starts[b] + i]
      if (difference !== 0) return difference
    }
    return this.lengthOf(a) - this.lengthOf(b)
  }

  /** Whether two UMIs have the same length, and differ in at most `distance` letters. */
  isWithin(a: number, b: number, distance: number): boolean {
    const { letters, starts } = this
    const length = this.lengthOf(a)
    if (length !== this.lengthOf(b)) return false
    for (let i = 0; i < length; i++) {
      if (letters[starts[a] + i] !== letters[starts[b] + i] && --distance < 0) return false
    }
    return true
  }

  clear(): void {
    if (this.size > FIRST_CAPACITY) this.slots = new Int32Array(2 * FIRST_CAPACITY)
    else this.slots.fill(0)
    this.size = 0
  }

  private is(id: number, umi: string): boolean {
    const start = this.starts[id]
    let i = 0
    while (i < umi.length && this.letters[start + i] === umi.charCodeAt(i)) i++
    return i === umi.length && i === this.lengthOf(id)
  }

  private slotOf(hash: number): number {
    return slotAmong(this.slots.length, hash)
  }

  private enter(id: number): void {
    const { slots } = this
    let slot = this.slotOf(this.hashes[id])
    while (slots[slot] > 0) slot = (slot + 1) & (slots.length - 1)
    slots[slot] = id + 1
  }

  private grow(): void {
    const capacity = 2 * this.size
    this.starts = enlarged(this.starts, capacity + 1)
    this.counts = enlarged(this.counts, capacity)
    this.hashes = enlarged(this.hashes, capacity)
    this.slots = new Int32Array(2 * capacity)
    for (let id = 0; id < this.size; id++) this.enter(id)
  }
}

/** The slot of a hash among `count` slots. `count` must be a power of two, and more than 1. */
export function slotAmong(count: number, hash: number): number {
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> (Math.clz32(count) + 1)
}

function hashOf(umi: string): number {
  let hash = 0
  for (let i = 0; i < umi.length; i++) hash = (hash + Math.imul(umi.charCodeAt(i), WEIGHTS[i])) | 0
  return hash
}

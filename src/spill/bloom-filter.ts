import type { Fingerprint } from '../util/fingerprint.js'

/**
 * A set of fingerprints that can give false positives, but never false negatives. Each fingerprint
 * sets five bits of one word. So a look-up is one memory access, and threads can share the filter.
 */
export class BloomFilter {
  private readonly scale: number

  constructor(readonly words: Int32Array) {
    this.scale = words.length / 2 ** 32
  }

  static ofSize(bytes: number): BloomFilter {
    const length = Math.min(Math.ceil(bytes / 4) || 1, 2 ** 28)
    return new BloomFilter(new Int32Array(new SharedArrayBuffer(4 * length)))
  }

  /** Returns whether the filter may have had the key already. */
  add({ a, b }: Fingerprint): boolean {
    const bits = bitsOf(b)
    return (Atomics.or(this.words, ((a >>> 0) * this.scale) | 0, bits) & bits) === bits
  }

  mayHave({ a, b }: Fingerprint): boolean {
    return (~this.words[((a >>> 0) * this.scale) | 0] & bitsOf(b)) === 0
  }
}

function bitsOf(word: number): number {
  return (
    (1 << word) |
    (1 << (word >>> 5)) |
    (1 << (word >>> 10)) |
    (1 << (word >>> 15)) |
    (1 << (word >>> 20))
  )
}

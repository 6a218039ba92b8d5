/** Knows for sure which fingerprints it has not seen. */
export class BloomFilter {
  private readonly words: Int32Array
  private readonly mask: number

  /** Takes at most `bytes` of memory. */
  constructor(bytes: number) {
    const count = 2 ** Math.floor(Math.log2(Math.min(Math.max(bytes / 4, 1), 2 ** 26)))
    this.words = new Int32Array(count)
    this.mask = count - 1
  }

  add(major: number): void {
    this.words[major & this.mask] |= bitsOf(major)
  }

  mayHave(major: number): boolean {
    const bits = bitsOf(major)
    return (this.words[major & this.mask] & bits) === bits
  }
}

/** Three bits of one word, so that a look-up touches memory once. */
function bitsOf(major: number): number {
  const high = (major / 0x100000000) | 0
  return (1 << high) | (1 << (high >>> 5)) | (1 << (high >>> 10))
}

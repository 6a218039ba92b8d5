const PAGE_BITS = 2 ** 20

/** A set of whole numbers of any size, one bit each. Pages of bits are allocated on first use. */
export class Bitset {
  private readonly pages: (Int32Array | undefined)[] = []

  add(index: number): void {
    const page = (this.pages[Math.floor(index / PAGE_BITS)] ??= new Int32Array(PAGE_BITS / 32))
    page[wordOf(index)] |= 1 << index
  }

  has(index: number): boolean {
    return (this.wordAt(index) & (1 << index)) !== 0
  }

  /** Visits the members among the `count` numbers from `first` on, in ascending order. */
  forEach(first: number, count: number, visit: (index: number) => void): void {
    const end = first + count
    for (let start = first - (first & 31); start < end; start += 32) {
      for (let word = this.wordAt(start); word !== 0; word ^= word & -word) {
        const index = start + 31 - Math.clz32(word & -word)
        if (index >= first && index < end) visit(index)
      }
    }
  }

  /** The 32 bits that include that of `index`. A shift uses only the low five bits of its count. */
  private wordAt(index: number): number {
    return this.pages[Math.floor(index / PAGE_BITS)]?.[wordOf(index)] ?? 0
  }
}

function wordOf(index: number): number {
  return (index & (PAGE_BITS - 1)) >>> 5
}

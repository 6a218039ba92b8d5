const PAGE_BITS = 2 ** 20

/** A set of whole numbers of any size, at one bit each over the ranges in use. */
export class Bitset {
  private readonly pages: (Uint8Array | undefined)[] = []

  add(index: number): void {
    const page = (this.pages[Math.floor(index / PAGE_BITS)] ??= new Uint8Array(PAGE_BITS / 8))
    page[(index & (PAGE_BITS - 1)) >>> 3] |= 1 << (index & 7)
  }

  has(index: number): boolean {
    const page = this.pages[Math.floor(index / PAGE_BITS)]
    return page !== undefined && (page[(index & (PAGE_BITS - 1)) >>> 3] & (1 << (index & 7))) !== 0
  }

  /** Sets `bits` in `marks[i]` for each member `first + i`. */
  mark(marks: Uint8Array, first: number, bits: number): void {
    if (this.pages.length === 0) return
    for (let i = 0; i < marks.length; i++) if (this.has(first + i)) marks[i] |= bits
  }
}

/** Most inputs need few slots, and making many would take much of the time of a small run. */
const FIRST_SLOTS = 64
const MAX_SLOTS = 2 ** 14
const SPREAD = 0x9e3779b1

type CacheEntry<Value> = { low: number; high: number; value: Value } | undefined

/**
 * A cache of read groups, libraries or reference names, so that they need not be decoded for each
 * record. The key is the two halves of a 64-bit hash from a row, or a BAM reference's number and 0.
 */
export class HashCache<Value> {
  private slots = new Array<CacheEntry<Value>>(FIRST_SLOTS).fill(undefined)
  private count = 0

  find(low: number, high: number): Value | undefined {
    return this.slots[this.slotOf(low, high)]?.value
  }

  /** Once half of the slots are taken, the cache is emptied, and grows up to MAX_SLOTS. */
  learn(low: number, high: number, value: Value): Value {
    if (++this.count > this.slots.length / 2) {
      this.slots = new Array<CacheEntry<Value>>(Math.min(16 * this.slots.length, MAX_SLOTS)).fill(
        undefined,
      )
      this.count = 1
    }
    this.slots[this.slotOf(low, high)] = { low, high, value }
    return value
  }

  /** The slot that holds a key, or the empty one where it belongs. */
  private slotOf(low: number, high: number): number {
    const { slots } = this
    for (let slot = Math.imul(low ^ high, SPREAD) >>> 16; ; slot++) {
      const known = slots[(slot &= slots.length - 1)]
      if (!known || (known.low === low && known.high === high)) return slot
    }
  }
}

const SLOT_BITS = 14
const SLOT_MASK = 2 ** SLOT_BITS - 1
const SPREAD = 0x9e3779b1

/**
 * A cache of read groups or reference names, so that they need not be decoded for each record. The
 * key is the 64-bit hash in a record's row, given as its low and high halves.
 */
export class HashCache<Value> {
  private readonly known = new Array<{ low: number; high: number; value: Value } | undefined>(
    2 ** SLOT_BITS,
  ).fill(undefined)

  private count = 0

  find(low: number, high: number): Value | undefined {
    for (
      let slot = slotOf(low, high), known;
      (known = this.known[slot]);
      slot = (slot + 1) & SLOT_MASK
    ) {
      if (known.low === low && known.high === high) return known.value
    }
    return undefined
  }

  learn(low: number, high: number, value: Value): Value {
    let slot = slotOf(low, high)
    if (++this.count > this.known.length / 2) {
      this.known.fill(undefined)
      this.count = 1
    }
    while (this.known[slot]) slot = (slot + 1) & SLOT_MASK
    this.known[slot] = { low, high, value }
    return value
  }
}

function slotOf(low: number, high: number): number {
  return Math.imul(low ^ high, SPREAD) >>> (32 - SLOT_BITS)
}

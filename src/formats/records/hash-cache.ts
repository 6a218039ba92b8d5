const MAX_CACHED = 65536
const SPREAD = 0x9e3779b1

/**
 * A cache of read groups or reference names, so that they need not be decoded for each record. The
 * key is the 64-bit hash in a record's row, given as its low and high halves.
 */
export class HashCache<Value> {
  private readonly known = new Map<number, { high: number; value: Value }>()

  find(low: number, high: number): Value | undefined {
    const known = this.known.get(low ^ Math.imul(high, SPREAD))
    return known?.high === high ? known.value : undefined
  }

  learn(low: number, high: number, value: Value): Value {
    if (this.known.size === MAX_CACHED) this.known.clear()
    this.known.set(low ^ Math.imul(high, SPREAD), { high, value })
    return value
  }
}

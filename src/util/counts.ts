// Each thread counts by itself, and the main thread adds up what they have counted. Counts are the
// numbers in a tree of objects, arrays and Maps, under any keys. A string in the tree is an example,
// of which the first is kept, and a Top keeps the best items of all threads.

type Countable = Record<string, unknown>

/** The first `limit` items by `compare`, among all that were added. Items must be plain data. */
export class Top<Item> {
  items: Item[] = []

  /** `compare` must never give 0 for different items, or the result would depend on the threads. */
  constructor(
    private readonly limit: number,
    private readonly compare: (a: Item, b: Item) => number,
  ) {}

  add(item: Item): void {
    const { items, limit } = this
    let place = items.length
    while (place > 0 && this.compare(item, items[place - 1]) < 0) place--
    if (place < limit) this.items = items.toSpliced(place, 0, item).slice(0, limit)
  }
}

/** Returns a plain copy of the counts, or nothing if all are 0, and starts them again from 0. */
export function takeCounts(counts: object): object | undefined {
  if (counts instanceof Top) return counts.items.length > 0 ? counts.items.splice(0) : undefined
  if (counts instanceof Map) {
    const entries = new Map<unknown, unknown>(counts)
    counts.clear()
    return entries.size > 0 ? entries : undefined
  }
  const taken = (Array.isArray(counts) ? [] : {}) as Countable
  let hasAny = false
  for (const [name, value] of Object.entries(counts as Countable)) {
    const copy = typeof value === 'object' && value !== null ? takeCounts(value) : value
    if (copy !== undefined) taken[name] = copy
    if (copy) hasAny = true
    if (typeof value === 'number') (counts as Countable)[name] = 0
  }
  return hasAny ? taken : undefined
}

/** Adds what `takeCounts` returned to `total`. */
export function addCounts(total: object, more: object): void {
  if (total instanceof Top) for (const item of more as unknown[]) total.add(item)
  else if (total instanceof Map) {
    for (const [key, value] of more as Map<unknown, unknown>) {
      total.set(key, sum(total.get(key), value))
    }
  } else {
    const sums = total as Countable
    for (const [name, value] of Object.entries(more)) {
      sums[name] = sum(Object.hasOwn(sums, name) ? sums[name] : undefined, value)
    }
  }
}

function sum(total: unknown, more: unknown): unknown {
  if (typeof total === 'number') return total + (more as number)
  if (typeof total === 'object' && total !== null) addCounts(total, more as object)
  return total ?? more
}

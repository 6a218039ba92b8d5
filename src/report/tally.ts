/** Counts under whole numbers that are not known in advance. */
export type Tally = Record<number, number>

export function increment(tally: Tally, key: number, by = 1): void {
  if (by !== 0) tally[key] = (tally[key] ?? 0) + by
}

/** The keys that have been counted, in ascending order. */
export function keysOf(tally: Tally): number[] {
  return Object.keys(tally).map(Number)
}

/** The map's value for this key, which is made on first use. */
export function entryOf<Key, Value>(
  map: Map<Key, Value>,
  key: Key,
  make: (key: Key) => Value,
): Value {
  let value = map.get(key)
  if (value === undefined) map.set(key, (value = make(key)))
  return value
}

// Rule 20 and the distance of --umi-indels, by comparing all pairs.

/**
 * Each set has `positions`, a `size`, and `rest`, which is everything else in its key. Returns a map
 * from each set to the one that takes it in, which may be itself.
 */
export function naiveTakers(sets, tolerance) {
  const byPosition = (a, b) => a[0] - b[0] || (a[1] ?? 0) - (b[1] ?? 0)
  const ranked = sets.toSorted((a, b) => b.size - a.size || byPosition(a.positions, b.positions))
  const isNear = (a, b) =>
    a.rest === b.rest && a.positions.every((at, i) => Math.abs(at - b.positions[i]) <= tolerance)
  const takers = new Map()
  for (const set of ranked) {
    if (takers.has(set)) continue
    for (const other of ranked) if (!takers.has(other) && isNear(set, other)) takers.set(other, set)
  }
  return takers
}

/** Takes the model's map from keys to sets. Returns the keys of each joined set. */
export function joinNearSets(sets, tolerance) {
  const described = Array.from(sets, ([key, { length }]) => ({
    key,
    size: length,
    positions: JSON.parse(key)[2].map(({ position }) => position),
    rest: key.replace(/"position":-?\d+/g, ''),
  }))
  const joined = new Map()
  for (const [{ key }, taker] of naiveTakers(described, tolerance)) {
    joined.set(taker, [...(joined.get(taker) ?? []), key])
  }
  return [...joined.values()]
}

export function editDistance(a, b) {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(row[j] + Number(a[i] !== b[j]), row[j + 1] + 1, next[j] + 1))
    }
    row = next
  }
  return row[b.length]
}

/** Substitutes, inserts or deletes a letter at this share of the places, each equally often. */
export function withErrors(random, text, rate, letters = 'ACGT') {
  const errors = [
    (letter) => random.pick(letters.replace(letter, '')),
    (letter) => letter + random.pick(letters),
    () => '',
  ]
  return text.replace(/./g, (letter) => (random() < rate ? random.pick(errors)(letter) : letter))
}

export function randomText(random, length, letters = 'ACGT') {
  return Array.from({ length }, () => random.pick(letters)).join('')
}

// Decides which sets join under --tolerance (rule 20).

/** Distinct keys that differ only in their positions, sorted by the first and then the second. */
export interface KeyPositions {
  readonly length: number
  readonly firsts: ArrayLike<number>
  /** 0 for a key that has one end. */
  readonly seconds: ArrayLike<number>
  /** The number of templates in each key's set. */
  readonly sizes: ArrayLike<number>
}

/**
 * Returns for each key the index of the key whose set takes it in, or its own index if none does.
 *
 * The keys that stay free are entered in a grid, with cells as wide as the tolerance reaches. No two
 * of them are near, so a cell holds at most one. A key need only look at the nine cells around it,
 * however many keys are near it.
 */
export function joinNearKeys(
  { length, firsts, seconds, sizes }: KeyPositions,
  tolerance: number,
): Int32Array {
  const takers = new Int32Array(length).map((_, key) => key)
  const ranked = takers.slice().sort((a, b) => sizes[b] - sizes[a] || a - b)
  // A hash table with open addressing, at most half full. It holds ranks plus one.
  const grid = new Int32Array(2 * length)
  const cellOf = (position: number): number => Math.floor(position / (tolerance + 1))
  const isNear = (a: number, b: number): boolean =>
    Math.abs(firsts[a] - firsts[b]) <= tolerance && Math.abs(seconds[a] - seconds[b]) <= tolerance

  ranked.forEach((key, rank) => {
    const [column, row] = [cellOf(firsts[key]), cellOf(seconds[key])]
    let [best, emptySlot] = [rank, 0]
    // The key's own cell comes last, so that `emptySlot` is where it belongs.
    for (const [right, down] of NINE_CELLS) {
      let slot = hashOf(column + right, row + down) % grid.length
      for (; grid[slot] > 0; slot = (slot + 1) % grid.length) {
        if (isNear(key, ranked[grid[slot] - 1])) best = Math.min(best, grid[slot] - 1)
      }
      emptySlot = slot
    }
    if (best === rank) grid[emptySlot] = rank + 1
    takers[key] = ranked[best]
  })
  return takers
}

const NINE_CELLS = [-1, 1, 0].flatMap((right) => [-1, 1, 0].map((down) => [right, down]))

function hashOf(column: number, row: number): number {
  const mixed = Math.imul(column, 0x9e3779b1) + row
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 1
}

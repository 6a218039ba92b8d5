// Decides which sets join under --tolerance (rule 20).
import type { NearKey, NearStep } from '../../model/step.js'

/** A cell's own place comes last. */
const NINE_CELLS = [-1, 1, 0].flatMap((right) => [-1, 1, 0].map((down) => ({ right, down })))

export function joinNearKeys(): NearStep {
  let joinedSets: number | undefined
  return {
    kind: 'near',
    takersOf(keys, tolerance) {
      joinedSets ??= 0
      return takersOf(keys, tolerance)
    },
    // A key depends on a later one only if that is near it and larger, which may in turn depend on a
    // larger one. So such a chain has at most one link for each size.
    reachOf: (keys, tolerance) => tolerance * new Set(keys.map(({ size }) => size)).size,
    onJoin: () => void joinedSets!++,
    finish({ moreStats }) {
      if (joinedSets !== undefined) moreStats.joinedSets = joinedSets
    },
  }
}

/**
 * The keys that stay free are entered in a grid, with cells as wide as the tolerance reaches. No two
 * of them are near, so a cell holds at most one. A key need only look at the nine cells around it,
 * however many keys are near it.
 */
export function takersOf(keys: readonly NearKey[], tolerance: number): Int32Array {
  const takers = new Int32Array(keys.length).map((_, i) => i)
  const followsClosely = (i: number): boolean =>
    i > 0 && i < keys.length && keys[i].first - keys[i - 1].first <= tolerance
  const ranked = takers
    .filter((i) => followsClosely(i) || followsClosely(i + 1))
    .sort((a, b) => keys[b].size - keys[a].size || a - b)
  // A hash table with open addressing, at most half full. It holds ranks plus one.
  const grid = new Int32Array(2 * ranked.length)
  const isNear = (a: NearKey, b: NearKey): boolean =>
    Math.abs(a.first - b.first) <= tolerance && Math.abs(a.second - b.second) <= tolerance

  ranked.forEach((i, rank) => {
    const column = Math.floor(keys[i].first / (tolerance + 1)) | 0
    const row = Math.floor(keys[i].second / (tolerance + 1)) | 0
    let best = rank
    let slot = 0
    for (const { right, down } of NINE_CELLS) {
      slot = hashOf(column + right, row + down) % grid.length
      for (; grid[slot] > 0; slot = (slot + 1) % grid.length) {
        if (isNear(keys[i], keys[ranked[grid[slot] - 1]])) best = Math.min(best, grid[slot] - 1)
      }
    }
    if (best === rank) grid[slot] = rank + 1
    takers[i] = ranked[best]
  })
  return takers
}

function hashOf(column: number, row: number): number {
  const mixed = (Math.imul(column, 0x9e3779b1) + row) | 0
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 1
}

// Finds the UMIs within an edit distance of one another, without comparing all pairs.
import type { IsFree, Neighbours } from './find-neighbours.js'
import { MAX_UMI_LENGTH, type UmiTable } from './umi-table.js'

/** The search keeps the 2 * distance + 1 diagonals of an alignment in the bits of one integer. */
export const MAX_EDIT_DISTANCE = 15

/** Two tries, each with up to two nodes of 14 bytes for a UMI, and what sorting them takes. */
export const TRIE_BYTES_PER_UMI = 64

const NO_FREE_UMI = 2 ** 31 - 1

/**
 * For the query being searched: bit k of `MATCHES[256 * depth + letter]` is set if the query has
 * that letter at `depth + k - distance`.
 */
const MATCHES = new Int32Array(256 * (MAX_UMI_LENGTH + MAX_EDIT_DISTANCE + 1))

/**
 * For the path being followed: bit k of `STATES[(distance + 1) * depth + edits]` is set if that many
 * edits turn the path's first `depth` letters into the query's first `depth + k - distance`.
 */
const STATES = new Int32Array((MAX_EDIT_DISTANCE + 1) * (MAX_UMI_LENGTH + 1))

/**
 * A trie branches most near its root, so a search is cheap if it allows few edits there. Two UMIs
 * within the distance have at most half of their edits in the first half, or else fewer than half
 * in the second. So one trie reads the UMIs forwards, and another backwards.
 */
export function findNeighboursWithIndels(
  umis: UmiTable,
  distance: number,
  isFree: IsFree,
): Neighbours {
  if (distance === 0) return () => undefined
  const forwards = new UmiTrie(umis, 1, distance, isFree)
  const backwards = new UmiTrie(umis, -1, distance, isFree)
  return (id, highestCount, visit) => {
    const maxCount = Math.min(highestCount, NO_FREE_UMI - 1)
    const length = umis.lengthOf(id)
    const half = (length >> 1) + 1
    const edits = distance >> 1
    forwards.search({ id, maxCount, visit, half, edits })
    backwards.search({ id, maxCount, visit, half: length + 1 - half, edits: distance - 1 - edits })
  }
}

interface Query {
  id: number
  maxCount: number
  visit: (neighbour: number) => void
  /** Until an alignment has used `half` letters of the query, it may have only `edits` edits. */
  half: number
  edits: number
}

/** A path-compressed trie with a leaf for each UMI. Its nodes are numbered in preorder. */
class UmiTrie {
  private size = 0
  /** For each node: a UMI below it, the first letter of its edge, and the depth where that ends. */
  private readonly ids: Int32Array
  private readonly initials: Uint8Array
  private readonly depths: Uint8Array
  /** The first node that is not below this one. */
  private readonly ends: Int32Array
  /** No free UMI below the node has a lower count. Each search updates the nodes that it passes. */
  private readonly minCounts: Int32Array

  constructor(
    private readonly umis: UmiTable,
    private readonly direction: 1 | -1,
    private readonly distance: number,
    private readonly isFree: IsFree,
  ) {
    this.ids = new Int32Array(2 * umis.size)
    this.initials = new Uint8Array(2 * umis.size)
    this.depths = new Uint8Array(2 * umis.size)
    this.ends = new Int32Array(2 * umis.size)
    this.minCounts = new Int32Array(2 * umis.size)
    const sorted = new Int32Array(umis.size)
      .map((_, id) => id)
      .sort((a, b) => {
        const depth = this.sharedLength(a, b)
        return this.letter(a, depth) - this.letter(b, depth)
      })
    this.addNode(sorted, 0, umis.size, 0)
  }

  search(query: Query): void {
    const { distance } = this
    STATES[0] = 1 << distance
    for (let edits = 1; edits <= distance; edits++) {
      const allowed = edits > query.edits ? this.secondHalf(query, 0) : -1
      STATES[edits] = STATES[edits - 1] | ((STATES[edits - 1] << 1) & allowed)
    }
    this.toggleMatches(query.id)
    this.descend(query, 0, 0)
    this.toggleMatches(query.id)
  }

  private descend(query: Query, node: number, from: number): void {
    const { ends, initials, minCounts, distance } = this
    const id = this.ids[node]
    const depth = this.depths[node]
    for (let at = from; at < depth; at++) {
      if (!this.step(query, at, at === from ? initials[node] : this.letter(id, at))) return
    }
    const states = (distance + 1) * depth
    const diagonals = STATES[states + distance]
    let minCount = NO_FREE_UMI
    if (ends[node] === node + 1 && this.isFree(id)) {
      minCount = this.umis.counts[id]
      const last = this.umis.lengthOf(query.id) - depth + distance
      const isNear = last >= 0 && last <= 2 * distance && (diagonals >> last) & 1
      if (isNear && minCount <= query.maxCount) query.visit(id)
    }
    const canEdit =
      (query.edits > 0 && STATES[states + query.edits - 1] !== 0) ||
      ((diagonals << 1) & this.secondHalf(query, depth)) !== 0
    for (let child = node + 1; child < ends[node]; child = ends[child]) {
      const canMatch = diagonals & MATCHES[256 * depth + initials[child]]
      const canAlign = canEdit || canMatch || this.depths[child] === depth
      if (canAlign && minCounts[child] <= query.maxCount) this.descend(query, child, depth)
      minCount = Math.min(minCount, minCounts[child])
    }
    minCounts[node] = minCount
  }

  /** Extends the path by a letter, as Wu and Manber's automaton does. False if no alignment is left. */
  private step(query: Query, depth: number, letter: number): boolean {
    const width = this.distance + 1
    const old = width * depth
    const matches = MATCHES[256 * depth + letter]
    const secondHalf = this.secondHalf(query, depth + 1)
    let state = (STATES[old + width] = STATES[old] & matches)
    for (let edits = 1; edits < width; edits++) {
      const fewer = STATES[old + edits - 1]
      const next = (STATES[old + edits] & matches) | fewer | (fewer >> 1) | (state << 1)
      state |= edits > query.edits ? next & secondHalf : next
      STATES[old + width + edits] = state
    }
    return state !== 0
  }

  /** The diagonals that have reached the query's second half at this depth. */
  private secondHalf({ half }: Query, depth: number): number {
    const lowest = half - depth + this.distance
    return lowest > 2 * MAX_EDIT_DISTANCE ? 0 : -1 << Math.max(0, lowest)
  }

  private toggleMatches(id: number): void {
    const { distance } = this
    for (let at = this.umis.lengthOf(id) - 1; at >= 0; at--) {
      const letter = this.letter(id, at)
      for (let depth = Math.max(0, at - distance); depth <= at + distance; depth++) {
        MATCHES[256 * depth + letter] ^= 1 << (at - depth + distance)
      }
    }
  }

  /** Adds the subtree of the UMIs `sorted[from]` to `sorted[to - 1]`. */
  private addNode(sorted: Int32Array, from: number, to: number, parentDepth: number): void {
    const node = this.size++
    const depth = this.sharedLength(sorted[from], sorted[to - 1])
    this.ids[node] = sorted[from]
    this.initials[node] = this.letter(sorted[from], parentDepth)
    this.depths[node] = depth
    for (let start = from, i = from + 1; to - from > 1 && i <= to; i++) {
      if (i < to && this.letter(sorted[i], depth) === this.letter(sorted[start], depth)) continue
      this.addNode(sorted, start, i, depth)
      start = i
    }
    this.ends[node] = this.size
  }

  private sharedLength(a: number, b: number): number {
    let depth = 0
    while (this.letter(a, depth) >= 0 && this.letter(a, depth) === this.letter(b, depth)) depth++
    return depth
  }

  /** -1 beyond the UMI's end. */
  private letter(id: number, depth: number): number {
    const { letters, starts } = this.umis
    if (depth >= starts[id + 1] - starts[id]) return -1
    return letters[this.direction > 0 ? starts[id] + depth : starts[id + 1] - 1 - depth]
  }
}

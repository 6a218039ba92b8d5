// Finds the UMIs within a distance of one another, without comparing all pairs.
import { slotAmong, type UmiTable, WEIGHTS } from './umi-table.js'

/** Up to this many UMIs, comparing is quicker than indexing. */
const FEW = 8

/** A look-up costs about as much as this many comparisons. */
const LOOK_UP_COST = 2

/**
 * Calls `visit` with each UMI that is within the distance of UMI `id`, has a count of at most
 * `maxCount`, and is not yet in a molecule.
 */
export type Neighbours = (id: number, maxCount: number, visit: (neighbour: number) => void) => void

/** Calls `visit` with each UMI that may be within the distance of UMI `id`. */
type Search = (id: number, visit: (other: number) => void) => void

export type IsFree = (id: number) => boolean

/** The memory that a table and its search take for each UMI, with room to grow. */
export function bytesPerUmi(length: number, distance: number): number {
  return 48 + 2 * length + 12 * (distance + 1)
}

/**
 * `isFree` tells whether a UMI is not yet in a molecule. Once it says no for a UMI, it must keep
 * saying so.
 */
export function findNeighbours(umis: UmiTable, distance: number, isFree: IsFree): Neighbours {
  const candidates = umis.size <= FEW ? allOf(umis) : cheaperSearch(umis, distance, isFree)
  return (id, maxCount, visit) =>
    candidates(id, (other) => {
      if (!isFree(other) || umis.counts[other] > maxCount) return
      if (umis.isWithin(id, other, distance)) visit(other)
    })
}

function allOf({ size }: UmiTable): Search {
  return (_, visit) => {
    for (let other = 0; other < size; other++) visit(other)
  }
}

/**
 * Chooses the cheaper of two searches: a PieceIndex, or looking up every variant of a UMI within
 * the distance. The second wins for short UMIs, since many of them have the same pieces.
 */
function cheaperSearch(umis: UmiTable, distance: number, isFree: IsFree): Search {
  const pieces = Array.from(
    { length: distance + 1 },
    (_, piece) => new PieceIndex(umis, piece, distance + 1),
  )
  const comparisons = pieces.reduce((sum, { comparisons }) => sum + comparisons, 0)
  const alphabets = comparisons > FEW * umis.size ? alphabetsOf(umis) : undefined
  if (alphabets && LOOK_UP_COST * umis.size * countVariants(alphabets, distance) < comparisons) {
    return variantSearch(umis, alphabets, distance)
  }
  return (id, visit) => pieces.forEach((index) => index.forEachLike(id, isFree, visit))
}

/**
 * Finds the UMIs that share one piece. Cut into d + 1 pieces, two UMIs within distance d must have
 * one piece in common. A piece is every (d + 1)th letter, so that a spacer which all UMIs share
 * cannot fill a whole piece.
 */
class PieceIndex {
  /** How many comparisons a search from every UMI would take. */
  readonly comparisons: number
  /**
   * Each bucket is a linked list of UMI numbers. They are stored plus one, so that 0 ends a list.
   */
  private readonly heads: Int32Array
  private readonly next: Int32Array

  constructor(
    private readonly umis: UmiTable,
    private readonly first: number,
    private readonly step: number,
  ) {
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(umis.size)))
    this.next = new Int32Array(umis.size)
    const sizes = new Int32Array(this.heads.length)
    let comparisons = 0
    for (let id = 0; id < umis.size; id++) {
      const bucket = this.bucketOf(id)
      this.next[id] = this.heads[bucket]
      this.heads[bucket] = id + 1
      comparisons += 2 * sizes[bucket]++
    }
    this.comparisons = comparisons
  }

  /** Visits the UMIs in the bucket of `id`, and removes from it those that are no longer free. */
  forEachLike(id: number, isFree: IsFree, visit: (other: number) => void): void {
    const { heads, next } = this
    const bucket = this.bucketOf(id)
    for (let other = heads[bucket] - 1, before = -1; other >= 0; other = next[other] - 1) {
      visit(other)
      if (isFree(other)) before = other
      else if (before < 0) heads[bucket] = next[other]
      else next[before] = next[other]
    }
  }

  private bucketOf(id: number): number {
    const { letters, starts } = this.umis
    const length = this.umis.lengthOf(id)
    let hash = length
    for (let i = this.first; i < length; i += this.step) {
      hash = (hash + Math.imul(letters[starts[id] + i], WEIGHTS[i])) | 0
    }
    return slotAmong(this.heads.length, hash)
  }
}

/** The letters that occur at each position of the UMIs. */
function alphabetsOf(umis: UmiTable): number[][] {
  const alphabets: number[][] = []
  for (let id = 0; id < umis.size; id++) {
    for (let i = 0; i < umis.lengthOf(id); i++) {
      const letter = umis.letters[umis.starts[id] + i]
      if (!(alphabets[i] ??= []).includes(letter)) alphabets[i].push(letter)
    }
  }
  return alphabets
}

function countVariants(alphabets: number[][], distance: number): number {
  const byChanges = Array.from({ length: distance + 1 }, (_, changes) => Number(changes === 0))
  for (const { length } of alphabets) {
    for (let changes = distance; changes > 0; changes--) {
      byChanges[changes] += byChanges[changes - 1] * (length - 1)
    }
  }
  return byChanges.reduce((sum, count) => sum + count)
}

function variantSearch(umis: UmiTable, alphabets: number[][], distance: number): Search {
  return (id, visit) => {
    const start = umis.starts[id]
    const length = umis.lengthOf(id)
    const vary = (hash: number, from: number, changes: number): void => {
      for (let i = from; i < length; i++) {
        const own = umis.letters[start + i]
        for (const letter of alphabets[i]) {
          if (letter === own) continue
          const variant = (hash + Math.imul(letter - own, WEIGHTS[i])) | 0
          umis.forEachWithHash(variant, visit)
          if (changes > 1) vary(variant, i + 1, changes - 1)
        }
      }
    }
    if (distance > 0) vary(umis.hashes[id], 0, distance)
  }
}

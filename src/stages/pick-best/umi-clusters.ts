// Groups the UMIs of one set into molecules (rule 12).
import { findNeighbours } from '../../phases/group/find-neighbours.js'
import type { UmiTable } from '../../phases/group/umi-table.js'

/** For each method, whether a UMI with count `a` absorbs a neighbouring UMI with count `b`. */
export const UMI_METHODS = {
  directional: (a: number, b: number): boolean => a >= 2 * b - 1,
  cluster: (): boolean => true,
}

export interface Clustering {
  method: keyof typeof UMI_METHODS
  distance: number
}

export interface UmiClusters {
  /** The UMIs by descending count, then in alphabetical order. */
  ranked: Int32Array
  /**
   * Indexed by UMI. `firsts` has the root UMI of its molecule, and `parents` the neighbour that
   * absorbed it.
   */
  firsts: Int32Array
  parents: Int32Array
}

const FREE = -1

export function clusterUmis(umis: UmiTable, { method, distance }: Clustering): UmiClusters {
  const { counts, size } = umis
  const takesIn = UMI_METHODS[method]
  const ranked = new Int32Array(size)
    .map((_, id) => id)
    .sort((a, b) => counts[b] - counts[a] || umis.compare(a, b))
  const firsts = new Int32Array(size).fill(FREE)
  const parents = new Int32Array(size)
  const neighboursOf = findNeighbours(umis, distance, (id) => firsts[id] === FREE)
  let free = size

  for (const first of ranked) {
    if (firsts[first] !== FREE) continue
    const molecule: number[] = []
    const join = (id: number, parent: number): void => {
      firsts[id] = first
      parents[id] = parent
      molecule.push(id)
      free--
    }
    join(first, first)
    for (let i = 0; i < molecule.length && free > 0; i++) {
      const a = molecule[i]
      neighboursOf(a, (b) => takesIn(counts[a], counts[b]) && join(b, a))
    }
  }
  return { ranked, firsts, parents }
}

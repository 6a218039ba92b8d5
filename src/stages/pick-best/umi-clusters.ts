// Groups the UMIs of one set into molecules (rule 12).
import { bytesPerUmi, findNeighbours } from '../../phases/group/find-neighbours.js'
import type { UmiTable } from '../../phases/group/umi-table.js'
import { findNeighboursWithIndels, TRIE_BYTES_PER_UMI } from '../../phases/group/umi-trie.js'
import type { Problem } from '../../util/errors.js'
import { grouped } from '../../util/numbers.js'

/** For each method, the highest count of a neighbour that a UMI with this count absorbs. */
export const UMI_METHODS = {
  directional: (count: number): number => (count + 1) >>> 1,
  cluster: (): number => Infinity,
}

export interface Clustering {
  method: keyof typeof UMI_METHODS
  distance: number
  /** Whether the distance counts insertions and deletions, as well as substitutions. */
  hasIndels: boolean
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

/** Beyond this distance, a search with indels compares nearly all pairs, so the UMIs are limited. */
const MAX_INDEXED_DISTANCE = 5
const MAX_COMPARED_UMIS = 10_000

/** Says why these UMIs cannot be clustered in `bytes` of memory and a reasonable time, if so. */
export function tooManyUmis(
  { size, starts }: UmiTable,
  { distance, hasIndels }: Clustering,
  bytes: number,
): Problem | undefined {
  if (hasIndels && distance > MAX_INDEXED_DISTANCE && size > MAX_COMPARED_UMIS) {
    return {
      cause: `it has more than ${grouped(MAX_COMPARED_UMIS)} distinct UMIs, the limit for --umi-indels with a distance above ${MAX_INDEXED_DISTANCE}`,
      remedy: 'Lower --umi-distance, or split the set with --key.',
    }
  }
  const length = starts[size] / size
  const bytesEach = hasIndels
    ? bytesPerUmi(length, 0) + TRIE_BYTES_PER_UMI
    : bytesPerUmi(length, distance)
  if (size * bytesEach <= bytes) return undefined
  return {
    code: 'ERR_MEMORY',
    cause: `it has more than ${grouped(size - 1)} distinct UMIs, which is all that fit in memory`,
    remedy: 'Raise --memory, or split the set with --key.',
  }
}

export function clusterUmis(umis: UmiTable, clustering: Clustering): UmiClusters {
  const { method, distance, hasIndels } = clustering
  const { counts, size } = umis
  const maxCountFor = UMI_METHODS[method]
  const ranked = new Int32Array(size)
    .map((_, id) => id)
    .sort((a, b) => counts[b] - counts[a] || umis.compare(a, b))
  const firsts = new Int32Array(size).fill(FREE)
  const parents = new Int32Array(size)
  const find = hasIndels ? findNeighboursWithIndels : findNeighbours
  const neighboursOf = find(umis, distance, (id) => firsts[id] === FREE)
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
      neighboursOf(a, maxCountFor(counts[a]), (b) => join(b, a))
    }
  }
  return { ranked, firsts, parents }
}

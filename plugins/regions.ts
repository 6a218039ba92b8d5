import { homedir } from 'node:os'
import type { Plugin, Read } from 'sam-dedup'
import * as z from 'zod/mini'
import { type Intervals, readBed } from './read-bed.js'
import { referenceNames } from './reference-names.js'

const HINT = 'expected the path of a BED file, as in regions,exclude=blacklist.bed'

// A shell leaves ~ as it is in the middle of a word.
const withHome = z.overwrite((path: string) => path.replace(/^~(?=\/)/, homedir))
const path = z.optional(z.string(HINT).check(z.minLength(1, HINT), withHome))

const options = z
  .strictObject({ include: path, exclude: path })
  .check(z.refine((given) => given.include ?? given.exclude, 'it needs include= or exclude='))

/** The intervals of one file, by reference. */
type BedRegions = Map<string, Intervals>

export interface RegionsState {
  include?: BedRegions
  exclude?: BedRegions
  warning?: string
}

/** Keeps a template if some read overlaps a region of `include`, and none a region of `exclude`. */
export default {
  name: 'regions',
  options,
  pure: true,

  async setup(paths, { header }) {
    const names = referenceNames(header)
    const state: RegionsState = {}
    for (const option of ['include', 'exclude'] as const) {
      const path = paths[option]
      if (path === undefined) continue
      state[option] = await readBed(path, names)
      state.warning ??= warningOf(path, [...state[option].keys()], names)
    }
    return state
  },

  filter({ reads }, _paths, context) {
    const { include, exclude, warning } = context.state
    if (warning) context.warn(warning)
    if (include && !reads.some((read) => overlaps(read, include))) return false
    return !(exclude && reads.some((read) => overlaps(read, exclude)))
  },
} satisfies Plugin<z.output<typeof options>, RegionsState>

function warningOf(path: string, inBed: string[], names: Map<string, string>): string | undefined {
  if (inBed.length === 0) return `${path} has no regions.`
  if (names.size === 0 || inBed.some((name) => names.has(name))) return undefined
  const [first] = names.keys()
  return `no name in ${path} matches a reference of the input, so no read overlaps it. It has names such as ${inBed[0]}, and the input such as ${first}.`
}

/** Whether more intervals start before the read's end than have ended before its start. */
function overlaps(read: Read, regions: BedRegions): boolean {
  const intervals = regions.get(read.reference ?? read.rname)
  if (!intervals) return false
  const { pos, end } = read
  // BED counts from 0 and leaves out the end, and SAM counts from 1 and includes it.
  return countBelow(intervals.starts, Math.max(pos, end)) > countBelow(intervals.ends, pos)
}

function countBelow(sorted: Uint32Array, limit: number): number {
  let low = 0
  let high = sorted.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (sorted[middle] < limit) low = middle + 1
    else high = middle
  }
  return low
}

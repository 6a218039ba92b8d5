// How far apart the copies of a set lie on the flow cell, and how far apart chance would put them.
import type { GroupedPixel } from '../../model/candidate.js'
import { PixelClusters } from '../../phases/group/pixel-clusters.js'
import { sum } from '../../util/numbers.js'
import { increment, type Tally } from '../tally.js'
import type { DistanceBin } from './report.js'

export const REPORTED_DISTANCES = [10, 100, 500, 2500, 12000]
const OTHER_DISTANCES = [25, 50, 250, 1000, 5000, 25000]

/** x and y are counted in steps of this many pixels. The limit keeps the tallies small. */
const STEP = 256
const MAX_KEY = 4095

export class PixelCounts {
  /** For each distance, the optical duplicates that it would give. */
  optical: Tally = {}
  // The rest is counted in small sets only.
  /** For each distance, the copies that it would join to another. */
  joined: Tally = {}
  /** The ways to choose two templates of one set that have the same pixel group. */
  comparisons = 0
  tiles: Tally = {}
  xs: Tally = {}
  ys: Tally = {}
}

/** The distances that are tried, in ascending order. `others` are for the picture alone. */
export function distancesWith(inUse: number, others = OTHER_DISTANCES): number[] {
  const all = new Set([...REPORTED_DISTANCES, ...others, inUse])
  return [...all].filter((distance) => distance > 0).sort((a, b) => a - b)
}

export function countPixel(counts: PixelCounts, { tile, x, y }: GroupedPixel): void {
  increment(counts.tiles, tile % MAX_KEY)
  increment(counts.xs, Math.min(Math.floor(x / STEP), MAX_KEY))
  increment(counts.ys, Math.min(Math.floor(y / STEP), MAX_KEY))
}

/** The members of one set that share a tile and a pixel group. They must be added in order of x. */
export class TileCopies {
  private readonly xs: number[] = []
  private readonly ys: number[] = []
  /** Indexes into `xs` and `ys`. */
  private readonly survivors: number[] = []
  private first: GroupedPixel | undefined

  accepts({ group, tile }: GroupedPixel): boolean {
    return !this.first || (this.first.group === group && this.first.tile === tile)
  }

  add(pixel: GroupedPixel, isDuplicate: boolean): void {
    this.first ??= pixel
    if (!isDuplicate) this.survivors.push(this.xs.length)
    this.xs.push(pixel.x)
    this.ys.push(pixel.y)
  }

  /**
   * Empties the tile. For each distance that joins some copies to another, `visit` gets their number,
   * and the optical duplicates among them. The two differ if a pick kept several of one cluster.
   */
  close(
    widestFirst: readonly number[],
    visit: (distance: number, joined: number, optical: number) => void,
  ): void {
    const { xs, ys, survivors } = this
    for (const distance of xs.length > 1 ? widestFirst : []) {
      const [clusters, withSurvivor] = this.clustersAt(distance)
      const joined = xs.length - clusters
      if (joined === 0) break
      visit(distance, joined, joined - (survivors.length - withSurvivor))
    }
    xs.length = ys.length = survivors.length = 0
    this.first = undefined
  }

  private clustersAt(distance: number): [all: number, withSurvivor: number] {
    const { xs, ys, survivors } = this
    if (xs.length === 2) {
      const isNear = Math.abs(xs[0] - xs[1]) <= distance && Math.abs(ys[0] - ys[1]) <= distance
      return isNear ? [1, Math.min(1, survivors.length)] : [2, survivors.length]
    }
    const clusters = new PixelClusters(distance)
    for (let i = 0; i < xs.length; i++) clusters.add({ group: 0, tile: 0, x: xs[i], y: ys[i] })
    let all = 0
    for (let i = 0; i < xs.length; i++) if (clusters.firstOf(i) === i) all++
    return [all, new Set(survivors.map((i) => clusters.firstOf(i))).size]
  }
}

/** Chance is estimated from how the reads spread over the tiles, and across a tile. */
export function distanceBinsOf(counts: PixelCounts, distances: readonly number[]): DistanceBin[] {
  const tiles = Object.values(counts.tiles)
  const pixels = sum(tiles, (count) => count)
  if (pixels === 0) return []
  const onOneTile = counts.comparisons * sum(tiles, (count) => (count / pixels) ** 2)
  const [width, height] = [extentOf(counts.xs), extentOf(counts.ys)]
  const near = (distance: number, extent: number): number =>
    1 - (1 - Math.min(1, distance / extent)) ** 2
  const byChance = (distance: number): number =>
    onOneTile * near(distance, width) * near(distance, height)
  return distances.map((to, i) => {
    const from = distances[i - 1] ?? 0
    return {
      from,
      to,
      copies: (counts.joined[to] ?? 0) - (counts.joined[from] ?? 0),
      byChance: Number((byChance(to) - byChance(from)).toFixed(1)),
    }
  })
}

/** The width, in pixels, of a uniform distribution that has the variance of these coordinates. */
function extentOf(steps: Tally): number {
  const entries = Object.entries(steps)
  const meanOf = (valueOf: (step: number) => number): number =>
    sum(entries, ([step, count]) => count * valueOf(Number(step))) /
    sum(entries, ([, count]) => count)
  const mean = meanOf((step) => step)
  return Math.max(1, STEP * Math.sqrt(12 * meanOf((step) => (step - mean) ** 2)))
}

import type { GroupedPixel } from '../../model/candidate.js'
import { enlarged } from '../../util/enlarged.js'

/**
 * Finds the lowest of the points in a window that slides along x. It keeps only the points that may
 * still become the lowest.
 */
class Extremes {
  private points: { id: number; x: number; height: number }[] = []
  private first = 0

  add(id: number, x: number, height: number): void {
    const { points } = this
    while (points.length > this.first && points[points.length - 1].height >= height) points.pop()
    points.push({ id, x, height })
  }

  /** The lowest point from `x` on, if it is no higher than `height`. */
  lowest(x: number, height: number): number | undefined {
    while (this.first < this.points.length && this.points[this.first].x < x) this.first++
    if (this.first > this.points.length / 2) {
      this.points = this.points.slice(this.first)
      this.first = 0
    }
    const point = this.points.at(this.first)
    return point && point.height <= height ? point.id : undefined
  }
}

/**
 * Clusters points in linear time. Two points are linked if they are at most `distance` apart in
 * both x and y. Points must be added tile by tile, in order of x. Each tile is cut into horizontal
 * bands, `distance` + 1 pixels tall. The points of a band that are within `distance` of the newest
 * x are already linked to each other. So a new point need only be compared with one of them in its
 * own band, the lowest in the band above, and the highest in the band below.
 */
export class PixelClusters {
  /** Whether any two points are linked. */
  hasLinks = false
  private parents = new Int32Array(16)
  private count = 0
  /** A tile's first point is held back until it has a second, since most tiles never do. */
  private first: GroupedPixel | undefined
  private firstId = 0
  private readonly bands = new Map<number, { low: Extremes; high: Extremes }>()

  constructor(private readonly distance: number) {}

  clear(): void {
    this.count = 0
    this.hasLinks = false
    this.first = undefined
  }

  /** Adds the next point. Points are numbered from 0, and one without a pixel is linked to none. */
  add(pixel: GroupedPixel | undefined): void {
    if (this.count === this.parents.length) this.parents = enlarged(this.parents, 2 * this.count)
    const id = (this.parents[this.count] = this.count++)
    const { first, bands } = this
    if (!pixel) return
    if (first?.group !== pixel.group || first.tile !== pixel.tile) {
      if (bands.size > 0) bands.clear()
      this.first = pixel
      this.firstId = id
      return
    }
    if (bands.size === 0) this.enter(this.firstId, first.x, first.y)
    this.enter(id, pixel.x, pixel.y)
  }

  private enter(id: number, x: number, y: number): void {
    const { distance, bands } = this
    const place = Math.floor(y / (distance + 1))
    const band = bands.get(place) ?? { low: new Extremes(), high: new Extremes() }
    bands.set(place, band)
    this.link(id, band.high.lowest(x - distance, distance - y))
    this.link(id, band.low.lowest(x - distance, y + distance))
    this.link(id, bands.get(place + 1)?.low.lowest(x - distance, y + distance))
    this.link(id, bands.get(place - 1)?.high.lowest(x - distance, distance - y))
    band.low.add(id, x, y)
    band.high.add(id, x, -y)
  }

  /** The number of the first point in this point's cluster. */
  firstOf(id: number): number {
    const { parents } = this
    while (parents[id] !== id) id = parents[id] = parents[parents[id]]
    return id
  }

  private link(id: number, other: number | undefined): void {
    if (other === undefined) return
    this.hasLinks = true
    const a = this.firstOf(id)
    const b = this.firstOf(other)
    this.parents[Math.max(a, b)] = Math.min(a, b)
  }
}

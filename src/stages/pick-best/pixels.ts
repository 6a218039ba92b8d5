// Parses a template's position on the flow cell from its read name.
import * as z from 'zod/mini'
import { pixelInName, type PixelReader } from '../../model/template.js'
import { attempt } from '../../util/errors.js'

const WANTED = 'a regular expression with three groups, for tile, x and y'
const COORDINATE = /^\d{1,9}(?!\d)/

/**
 * Matches POSIX character classes, which users copy from patterns for samtools' --read-coords.
 * JavaScript accepts that syntax, but gives it a different meaning.
 */
const POSIX_CLASS = /\[:[a-z]{4,6}:\]/

export const pixelPattern = z.string(WANTED).check(
  z.refine(hasThreeGroups, WANTED),
  z.refine(
    (source) => !POSIX_CLASS.test(source),
    "JavaScript's syntax, such as [0-9] for [[:digit:]]",
  ),
)

export interface Pixels {
  pixelOf: PixelReader
  /**
   * The part of a name before the tile: instrument, run, flow cell and lane. Call it only for a
   * name in which `pixelOf` finds a position.
   */
  laneOf(qname: string): string
}

export function pixelsBy(source: string | undefined): Pixels {
  if (source === undefined) return { pixelOf: pixelInName, laneOf: illuminaLane }
  const [pattern, withPlaces] = [new RegExp(source), new RegExp(source, 'd')]
  return {
    pixelOf({ qname }) {
      const groups = pattern.exec(qname)?.slice(1) ?? ['']
      if (!groups.every((group) => COORDINATE.test(group))) return undefined
      const [tile, x, y] = groups.map((group) => parseInt(group))
      return { tile, x, y, hasUmi: false }
    },
    laneOf: (qname) => qname.slice(0, withPlaces.exec(qname)!.indices![1][0]),
  }
}

/** The tile is the third of five fields, or the fifth of seven or eight. */
function illuminaLane(qname: string): string {
  const fields = qname.split(':')
  return fields.slice(0, fields.length === 5 ? 2 : 4).join(':')
}

function hasThreeGroups(source: string): boolean {
  // Counts the capture groups: with an empty alternative added, the pattern always matches, and
  // the match has an item for each group.
  return attempt(() => new RegExp(`${new RegExp(source).source}|`).exec('')!.length) === 4
}

import type { Plugin, Template } from 'sam-dedup'

const MAX_READ_SCORE = 16383
/** Picard reads names of five or seven fields. */
const TILE_X_Y = /^(?:[^:]*:[^:]*:){1,2}(-?\d+)[^:]*:(-?\d+)[^:]*:(-?\d+)[^:]*$/

/** Picard's SUM_OF_BASE_QUALITIES. Ties go to the lowest tile, x and y. */
export default {
  name: 'picard',
  pure: true,
  score(template) {
    let quality = 0
    for (const read of template.reads) quality += Math.min(read.highQuality, MAX_READ_SCORE)
    const { tile, x, y } = placeOf(template)
    return [quality, 0 - short(tile), 0 - short(x), 0 - short(y)]
  },
} satisfies Plugin

/** `pixel` is there for the usual names, and is far quicker than the pattern. */
function placeOf(template: Template): { tile: number; x: number; y: number } {
  const { pixel } = template
  if (pixel && !pixel.hasUmi) return pixel
  const [, tile = -1, x = -1, y = -1] = TILE_X_Y.exec(template.qname) ?? []
  return { tile: Number(tile), x: Number(x), y: Number(y) }
}

/** Picard keeps 16 signed bits of each number. */
function short(number: number): number {
  return (number << 16) >> 16
}

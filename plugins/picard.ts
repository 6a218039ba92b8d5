import type { Plugin, Read, Template } from 'sam-dedup'
import * as z from 'zod/mini'

const FAILED_QC = 0x200
const MAX_READ_SCORE = 16383
const FAILED_QC_PENALTY = 16384
/** Picard parses read names that have five or seven colon-separated fields. */
const TILE_X_Y = /^(?:[^:]*:[^:]*:){1,2}(-?\d+)[^:]*:(-?\d+)[^:]*:(-?\d+)[^:]*$/

type TilePosition = Record<'tile' | 'x' | 'y', number>

const NO_PIXEL: TilePosition = { tile: -1, x: -1, y: -1 }

/** What one read scores under each value of Picard's DUPLICATE_SCORING_STRATEGY. */
const STRATEGIES = {
  quality: (read: Read) => Math.min(read.highQuality, MAX_READ_SCORE),
  length: (read: Read) => Math.min(read.end - read.pos + 1, MAX_READ_SCORE),
  random: (read: Read) => (murmur3(read.qname) & MAX_READ_SCORE) + FAILED_QC_PENALTY / 2,
}

const options = z.strictObject({
  by: z.optional(
    z.enum(['quality', 'length', 'random', 'index'], 'expected quality, length, random or index'),
  ),
  ties: z.optional(z.enum(['name', 'pixel', 'none'], 'expected name, pixel or none')),
  wide: z.optional(z.boolean('expected true or false')),
})

type PicardOptions = z.output<typeof options>

/**
 * Picard's scores. Ties go to the lowest tile, x and y. Before version 3.5 Picard cuts x and y to 16
 * bits, and `wide` leaves them whole.
 */
export default {
  name: 'picard',
  options,
  pure: true,
  score(template, { by = 'quality', ties = 'name', wide }: PicardOptions = {}) {
    if (by === 'index') return 0 - leftmostRead(template).index
    let sum = 0
    for (const read of template.reads) {
      sum += STRATEGIES[by](read) - (read.flag & FAILED_QC ? FAILED_QC_PENALTY : 0)
    }
    if (ties === 'none') return short(sum)
    const { tile, x, y } = ties === 'pixel' ? (template.pixel ?? NO_PIXEL) : pixelInName(template)
    return [short(sum), 0 - short(tile), 0 - (wide ? x : short(x)), 0 - (wide ? y : short(y))]
  },
} satisfies Plugin<PicardOptions>

/** Picard's last tie-break is the index in the file of the read with the lower 5' end. */
function leftmostRead({ reads }: Template): Read {
  const [first, second = first] = reads
  return second.fivePrime < first.fivePrime && second.rname === first.rname ? second : first
}

/**
 * Tile, x and y as Picard parses them. For the usual names `pixel` gives the same, far more
 * quickly.
 */
function pixelInName(template: Template): TilePosition {
  const { pixel } = template
  if (pixel && !pixel.hasUmi) return pixel
  const match = TILE_X_Y.exec(template.qname)
  return match ? { tile: Number(match[1]), x: Number(match[2]), y: Number(match[3]) } : NO_PIXEL
}

/** Java's `short` has 16 signed bits, so a larger number wraps around. */
function short(number: number): number {
  return (number << 16) >> 16
}

/** MurmurHash3 (x86, 32 bits) of the text as UTF-16, with the seed 1 that Picard uses. */
function murmur3(text: string): number {
  const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits))
  let hash = 1
  for (let i = 0; i < text.length; i += 2) {
    const isWholeWord = i + 1 < text.length
    const word = text.charCodeAt(i) | (isWholeWord ? text.charCodeAt(i + 1) << 16 : 0)
    hash ^= Math.imul(rotated(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593)
    if (isWholeWord) hash = (Math.imul(rotated(hash, 13), 5) + 0xe6546b64) | 0
  }
  hash ^= 2 * text.length
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return hash ^ (hash >>> 16)
}

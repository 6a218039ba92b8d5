import type { Plugin } from 'sam-dedup'

const PHRED_OFFSET = 33
const MIN_QUALITY = 15
const MAX_READ_SCORE = 16383

/** Picard's SUM_OF_BASE_QUALITIES. Ties go to the lowest tile, x and y. */
export default {
  name: 'picard',
  pure: true,
  score({ qname, reads }) {
    const [tile, x, y] = placeOf(qname)
    return [reads.reduce((sum, read) => sum + goodQuality(read.qual), 0), -tile, -x, -y]
  },
} satisfies Plugin

function goodQuality(qual: string): number {
  let sum = 0
  for (let i = 0; i < qual.length; i++) {
    const quality = qual.charCodeAt(i) - PHRED_OFFSET
    if (quality >= MIN_QUALITY) sum += quality
  }
  return Math.min(sum, MAX_READ_SCORE)
}

/** Picard reads names of five or seven fields, and keeps 16 signed bits of each number. */
function placeOf(qname: string): number[] {
  const match = /^(?:[^:]*:[^:]*:){1,2}(-?\d+)[^:]*:(-?\d+)[^:]*:(-?\d+)[^:]*$/.exec(qname)
  return match ? [short(match[1]), short(match[2]), short(match[3])] : [-1, -1, -1]
}

function short(digits: string): number {
  return (Number(digits) << 16) >> 16
}

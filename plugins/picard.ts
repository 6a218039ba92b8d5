import type { Plugin } from 'sam-dedup'

const PHRED_OFFSET = 33
const MIN_QUALITY = 15
const MAX_READ_SCORE = 16383

/** Picard's SUM_OF_BASE_QUALITIES. Ties go to the lowest tile, x and y. */
export default {
  name: 'picard',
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
  const fields = qname.split(':')
  const place = fields.slice(-3).map((field) => parseInt(field, 10))
  const isKnown = (fields.length === 5 || fields.length === 7) && !place.some(Number.isNaN)
  return isKnown ? place.map((value) => (value << 16) >> 16) : [-1, -1, -1]
}

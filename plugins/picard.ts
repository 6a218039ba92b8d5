import type { Plugin } from 'sam-dedup'

const MAX_READ_SCORE = 16383
/** Picard reads names of five or seven fields. */
const TILE_X_Y = /^(?:[^:]*:[^:]*:){1,2}(-?\d+)[^:]*:(-?\d+)[^:]*:(-?\d+)[^:]*$/

const words = new DataView(new ArrayBuffer(1028))
const letters = Buffer.from(words.buffer, 0, 1024)

/** Picard's SUM_OF_BASE_QUALITIES. Ties go to the lowest tile, x and y. */
export default {
  name: 'picard',
  pure: true,
  score({ qname, reads }) {
    let quality = 0
    for (const read of reads) quality += goodQuality(read.qual)
    const place = TILE_X_Y.exec(qname)
    if (!place) return [quality, 1, 1, 1]
    return [quality, 0 - short(place[1]), 0 - short(place[2]), 0 - short(place[3])]
  },
} satisfies Plugin

function goodQuality(qual: string): number {
  let sum = 0
  for (let at = 0; at < qual.length && sum < MAX_READ_SCORE; at += letters.length) {
    sum += sumOfGood(letters.write(at === 0 ? qual : qual.slice(at), 'latin1'))
  }
  return Math.min(sum, MAX_READ_SCORE)
}

/** Sums the qualities of 15 and up in `letters`. Four at a time is twice as fast as charCodeAt. */
function sumOfGood(length: number): number {
  const view = words
  // 0x21 is the letter for a quality of 0.
  view.setInt32(length, 0x21212121)
  let sum = 0
  for (let at = 0; at < length; at += 4) {
    const qualities = view.getInt32(at, true) - 0x21212121
    // 0x71 takes a byte of 15 to 0x80.
    const isGood = ((qualities + 0x71717171) >>> 7) & 0x01010101
    const good = qualities & Math.imul(isGood, 0xff)
    const halves = (good & 0xffff) + (good >>> 16)
    sum += (halves & 0xff) + (halves >>> 8)
  }
  return sum
}

/** Picard keeps 16 signed bits of each number. */
function short(digits: string): number {
  return (Number(digits) << 16) >> 16
}

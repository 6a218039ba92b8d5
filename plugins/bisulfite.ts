import type { Plugin } from 'sam-dedup'

const READ_2 = 0x80
const OPPOSITE: Record<string, string> = { CT: 'GA', GA: 'CT', '+': '-', '-': '+' }

/** Which strand of a converted fragment was read: by Bismark's tags, or else the strand of read 1. */
export default {
  name: 'bisulfite',
  pure: true,
  key({ reads }) {
    const read = reads.find(({ flag }) => !(flag & READ_2)) ?? reads[0]
    // Where only read 2 is mapped, read 1 would have been its opposite.
    const ofReadOne = (value: string): string => (read.flag & READ_2 ? OPPOSITE[value] : value)
    const { XR, XG } = read.tags
    const isBismark = isConversion(XR) && isConversion(XG)
    return isBismark ? `${ofReadOne(XR)}/${XG}` : ofReadOne(read.strand)
  },
} satisfies Plugin

/** Other aligners have other uses for these tags. */
function isConversion(value: unknown): value is string {
  return value === 'CT' || value === 'GA'
}

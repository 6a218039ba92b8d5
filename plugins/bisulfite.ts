import type { Plugin } from 'sam-dedup'

const READ_2 = 0x80

/** The strand of read 1, which tells the two original strands of a converted fragment apart. */
export default {
  name: 'bisulfite',
  key({ reads }) {
    const readOne = reads.find((read) => !(read.flag & READ_2))
    // Where only read 2 is mapped, read 1 would have faced it.
    return readOne?.strand ?? (reads[0].strand === '+' ? '-' : '+')
  },
} satisfies Plugin

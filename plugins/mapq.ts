import type { Plugin } from 'sam-dedup'

/** The sum of the mapping qualities, then of the base qualities. */
export default {
  name: 'mapq',
  pure: true,
  score: ({ reads }) => [
    reads.reduce((sum, read) => sum + read.mapq, 0),
    reads.reduce((sum, read) => sum + read.totalQuality, 0),
  ],
} satisfies Plugin

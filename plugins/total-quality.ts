import type { Plugin } from 'sam-dedup'

/** The default: the sum of all base qualities. */
export default {
  name: 'total-quality',
  pure: true,
  score: ({ reads }) => reads.reduce((sum, read) => sum + read.totalQuality, 0),
} satisfies Plugin

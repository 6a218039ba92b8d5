import type { Plugin } from 'sam-dedup'

/** The length of reference that the reads cover, then the sum of the base qualities. */
export default {
  name: 'mapped-length',
  pure: true,
  score: ({ reads }) => [
    reads.reduce((sum, read) => sum + read.end - read.pos + 1, 0),
    reads.reduce((sum, read) => sum + read.totalQuality, 0),
  ],
} satisfies Plugin

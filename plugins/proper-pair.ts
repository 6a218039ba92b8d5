import type { Plugin } from 'sam-dedup'

const PROPER_PAIR = 0x2

/** Keeps a template that has two reads, both of which the aligner flagged as a proper pair. */
export default {
  name: 'proper-pair',
  pure: true,
  filter: ({ reads }) => reads.length === 2 && reads.every(({ flag }) => flag & PROPER_PAIR),
} satisfies Plugin

import type { Plugin, Template } from 'sam-dedup'
import * as z from 'zod/mini'

const HINT = 'expected a whole number from 0 to 255, as in mapq,min=30'

/** The options of the filter. The score takes none. */
export const filterOptions = z.strictObject({
  min: z.int(HINT).check(z.minimum(0, HINT), z.maximum(255, HINT)),
})

export default {
  name: 'mapq',
  pure: true,

  /** Keeps a template if every read has a mapping quality of `min` or more. */
  filter: ({ reads }: Template, { min }: { min: number }) => reads.every(({ mapq }) => mapq >= min),

  /** The sum of the mapping qualities, then of the base qualities. */
  score: ({ reads }) => [
    reads.reduce((sum, read) => sum + read.mapq, 0),
    reads.reduce((sum, read) => sum + read.totalQuality, 0),
  ],
} satisfies Plugin<z.output<typeof filterOptions>>

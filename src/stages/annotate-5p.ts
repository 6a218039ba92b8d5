import { stage } from '../engine/run/stage.js'
import { type Alignment, endOf } from '../model/alignment.js'
import { Flag } from '../model/flags.js'
import { defineStage } from './table/definition.js'

/** Adds each alignment's unclipped 5′ position (rule 2). Holds one batch. */
export const annotate5p = defineStage({
  name: 'annotate-5p',
  summary: "Add each alignment's unclipped 5' position and its total quality.",
  example: 'sam-parse in.bam | annotate-5p | jq .fivePrime',
  options: {},
  takes: ['alignment', 'annotated'],
  makes: 'annotated',
  uses: [],
  build: () =>
    stage(() => ({
      alignments(batch) {
        for (const alignment of batch.items) annotate(alignment)
        return [batch]
      },
    })),
})

export function annotate(alignment: Alignment): void {
  const end = endOf(alignment)
  const isReverse = (alignment.flag & Flag.Reverse) !== 0
  alignment.annotate({
    end,
    fivePrime:
      end === null
        ? null
        : isReverse
          ? end + alignment.trailingClip
          : alignment.pos - alignment.leadingClip,
    strand: isReverse ? '-' : '+',
    totalQuality: alignment.qualitySum,
  })
}

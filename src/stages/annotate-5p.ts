import { type Alignment, endOf, totalQualityOf } from '../model/alignment.js'
import { Flag } from '../model/flags.js'
import { eachAlignment } from '../model/step.js'
import { defineStage } from './table/define-stage.js'

/** Adds each alignment's unclipped 5′ position (rule 2). */
export const annotate5p = defineStage({
  name: 'annotate-5p',
  summary: "Add each alignment's unclipped 5' position and its total quality.",
  example: 'sam-parse in.bam | annotate-5p | jq .fivePrime',
  options: {},
  takes: ['alignment', 'annotated'],
  makes: 'annotated',
  uses: [],
  runs: ['alignment'],
  steps: () => [eachAlignment(annotate)],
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
    // Change this rule in totalQualityOf, which also serves a read whose QUAL is edited later.
    totalQuality: totalQualityOf(alignment),
  })
}

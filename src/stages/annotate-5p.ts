import { type Alignment, endOf } from '../model/alignment.js'
import { Flag } from '../model/flags.js'
import type { Annotation } from '../model/lines.js'
import { type Stage, stage } from './plumbing/stage.js'

/** Adds each alignment's unclipped 5′ position (rule 2). Holds one batch. */
export function annotate5p(): Stage {
  return stage(() => ({
    alignments(batch) {
      for (const alignment of batch.items) alignment.annotate(annotationOf(alignment))
      return [batch]
    },
  }))
}

function annotationOf(alignment: Alignment): Annotation {
  const end = endOf(alignment)
  const isReverse = (alignment.flag & Flag.Reverse) !== 0
  return {
    end,
    fivePrime:
      end === null
        ? null
        : isReverse
          ? end + alignment.trailingClip
          : alignment.pos - alignment.leadingClip,
    strand: isReverse ? '-' : '+',
    totalQuality: alignment.qualitySum,
  }
}

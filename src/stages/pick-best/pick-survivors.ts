import type { StepContext, WholeSetStep } from '../../model/step.js'
import type { PickRule } from '../../plugin/rules.js'
import { counted, grouped } from '../../util/numbers.js'

/** The most templates that a pick or a collapse is shown. They must all fit in memory at once. */
export const MAX_SHOWN = 10_000

/** Lets a user's rule choose the survivors of each set of two or more. */
export function pickSurvivors(rule: PickRule, warn: StepContext['warn']): WholeSetStep {
  return showBestTemplates(`pick ${rule.typed}`, warn, (set, members, templates) => {
    const scores = members.map(({ score }) => score)
    set.keep(rule.apply(templates, scores).map((place) => members[place]))
  })
}

/** A step that shows a rule the best templates of each set, and warns if some did not fit. */
export function showBestTemplates(
  rule: string,
  warn: StepContext['warn'],
  apply: WholeSetStep['apply'],
): WholeSetStep {
  const counts = { largerSets: 0 }
  return {
    kind: 'wholeSet',
    minSize: 2,
    wants: (set) => set.ranked(MAX_SHOWN),
    counts,
    apply(set, members, templates) {
      if (set.size > MAX_SHOWN) counts.largerSets++
      apply(set, members, templates)
    },
    finish() {
      if (counts.largerSets === 0) return
      warn(
        `${counted(counts.largerSets, 'set')} had more than ${grouped(MAX_SHOWN)} templates. The ${rule} saw the best ${grouped(MAX_SHOWN)} of each, and the others are duplicates.`,
      )
    },
  }
}

import type { StepContext, WholeSetStep } from '../../model/step.js'
import type { CollapseRule } from '../../plugin/rules.js'
import { describeCollapse } from '../../report/describe-collapse.js'
import type { Explainer } from '../../report/explainer.js'
import { showBestTemplates } from './pick-survivors.js'

/** Lets a rule choose the survivor of each set and give it new bases, or leave the set out. */
export function collapseSets(
  rule: CollapseRule,
  explainer: Explainer | undefined,
  warn: StepContext['warn'],
): WholeSetStep {
  const stats = { collapsedSets: 0, droppedSets: 0, changedBases: 0, maskedBases: 0 }

  function countNewBases(old: string, seq: string): void {
    for (let i = 0; i < seq.length; i++) {
      if (seq[i] === old[i]) continue
      if (seq[i] === 'N') stats.maskedBases++
      else stats.changedBases++
    }
  }

  const step = showBestTemplates(`collapse ${rule.typed}`, warn, (set, members, templates) => {
    const scores = members.map(({ score }) => score)
    const collapsed = rule.apply(templates, scores)
    if (!collapsed) {
      stats.droppedSets++
      return set.omit()
    }
    stats.collapsedSets++
    const { place, edits } = collapsed
    const survivor = templates[place]
    set.keep([members[place]])
    if (explainer?.isWatching) explainer.showCopies(describeCollapse(templates, survivor, edits))
    survivor.reads.forEach((read, i) => {
      const { seq } = edits[i]
      if (seq !== undefined) countNewBases(read.seq.toUpperCase(), seq)
      read.change(edits[i])
    })
  })
  return {
    ...step,
    minSize: 1,
    counts: [step.counts, stats],
    finish(ending) {
      Object.assign(ending.moreStats, stats)
      return step.finish!(ending)
    },
  }
}

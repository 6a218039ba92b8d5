import { type Candidate, isSameCandidate, type RankedSet } from '../../model/candidate.js'
import type { WholeSetStep } from '../../model/step.js'
import type { PickRule, ScoreRule } from '../../plugin/rules.js'
import {
  addRead,
  type ChangedSet,
  type Comparison,
  measuresOf,
  ReadSums,
} from '../../report/comparison.js'
import { Top } from '../../util/counts.js'
import { decide } from './choose-survivors.js'
import { MAX_SHOWN } from './pick-survivors.js'

const MAX_EXAMPLES = 20

const BEFORE_COLLAPSE =
  'This compares the best template of each set. The collapse may choose another, or none.'

interface CompareRules {
  score: ScoreRule
  pick: PickRule | undefined
  collapse?: object
}

export interface CompareStep extends WholeSetStep {
  /** `sets` is the number of sets of two or more. */
  result(sets: number): Comparison
}

/**
 * Finds the survivors that each set would have with `other` in place of the score, and all else
 * the same. It must come after the pick, and before a collapse changes any read.
 */
export function compareSurvivors(
  other: ScoreRule,
  { score, pick, collapse }: CompareRules,
): CompareStep {
  const counts = {
    changed: 0,
    current: new ReadSums(),
    other: new ReadSums(),
    examples: new Top<ChangedSet & { order: number }>(
      MAX_EXAMPLES,
      (a, b) => b.size - a.size || a.order - b.order,
    ),
  }

  /** The best members by the other score, and then as many by the current one. */
  function wants(set: RankedSet): Candidate[] {
    if (pick) return [...set.ranked(MAX_SHOWN, beatsByOtherScore), ...set.ranked(MAX_SHOWN)]
    const [best] = set.ranked(1, beatsByOtherScore)
    return isSameCandidate(best, set.best) ? [] : [best, set.best]
  }

  const apply: WholeSetStep['apply'] = (set, members, templates) => {
    const half = members.length / 2
    const otherScores = members.slice(0, half).map(({ otherScore }) => otherScore!)
    const places = pick ? pick.apply(templates.slice(0, half), otherScores) : [0]
    const survivors = {
      current: new Set((set.picked ?? [set.best]).map(({ id }) => id)),
      other: new Set(places.map((place) => members[place].id)),
    }
    const byId = new Map(members.map(({ id }, place) => [id, templates[place]]))
    // Where a pick keeps several, the survivors that both scores share are left out.
    const onlyIn = (ids: Set<number>, others: Set<number>): number[] =>
      [...ids].filter((id) => !others.has(id))
    const differing = {
      current: onlyIn(survivors.current, survivors.other),
      other: onlyIn(survivors.other, survivors.current),
    }
    if (differing.current.length + differing.other.length === 0) return

    counts.changed++
    const example = { current: '', other: '', size: set.size, order: set.best.order }
    for (const side of ['current', 'other'] as const) {
      const [first] = [...differing[side], ...survivors[side]]
      example[side] = byId.get(first)!.qname
      for (const id of differing[side]) {
        for (const read of byId.get(id)!.reads) addRead(counts[side], read)
      }
    }
    counts.examples.add(example)
  }

  return {
    kind: 'wholeSet',
    minSize: 2,
    counts,
    wants,
    apply,
    result: (sets) => ({
      scores: { current: score.text, other: other.text },
      sets,
      changed: counts.changed,
      current: measuresOf(counts.current),
      other: measuresOf(counts.other),
      examples: counts.examples.items.map(({ current, other, size }) => ({ current, other, size })),
      caveats: collapse ? [BEFORE_COLLAPSE] : [],
    }),
  }
}

function beatsByOtherScore(a: Candidate, b: Candidate): boolean {
  return decide({ ...a, score: a.otherScore! }, { ...b, score: b.otherScore! })[1]
}

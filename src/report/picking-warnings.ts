// What pick-best warns of.
import { Differs } from '../model/candidate.js'
import type { ScoreRule } from '../plugin/rules.js'
import { quote } from '../util/errors.js'
import { counted } from '../util/numbers.js'
import type { Counts } from './counts.js'
import { keysOf } from './tally.js'

export function* pickingWarnings(
  counts: Counts,
  { score, tieBreaks, compare }: { score: ScoreRule; tieBreaks: ScoreRule[]; compare?: ScoreRule },
  { onlyOptical, tagMolecules }: { onlyOptical: boolean; tagMolecules: boolean },
): Generator<string> {
  const { templates, missingUmi } = counts
  const { sets, byDifferences, moleculesOfBothOrientations } = counts.ofSets
  const differences = keysOf(byDifferences).reduce((all, bits) => all | bits, 0)
  if (templates.nameWithoutPixel !== undefined) {
    const advice = onlyOptical
      ? 'With --only-optical they are all kept. --pixel-pattern can say where those numbers stand.'
      : 'Pass --pixel-pattern to say where those numbers stand, or --optical-distance 0 to stop looking.'
    yield `names like ${quote(templates.nameWithoutPixel)} give no tile, x and y, so those reads are never optical duplicates. ${advice}`
  }
  if (missingUmi > 0) {
    const hint =
      templates.sum('withUmi') === 0
        ? ' Since none has one, nothing is a duplicate. Check that --umi names the right tag, or that the names end in bases.'
        : ''
    yield `${counted(missingUmi, 'template')} with no UMI. Each is kept, and is never a duplicate.${hint}`
  }
  if (tagMolecules && moleculesOfBothOrientations > 0) {
    yield `in ${counted(moleculesOfBothOrientations, 'molecule')}, pairs of both orientations (F1R2 and F2R1) share one MI, so a consensus caller would mix them. To keep them apart, pass --key strand. If the UMIs are duplex, add duplex=true to --umi instead.`
  }
  const scoredBefore = templates.sum('scoredBefore')
  if (scoredBefore > 0 && nameReadBy(score) !== 'score') {
    yield `${counted(scoredBefore, 'line')} had a score already, which was overwritten. To choose by it, pass --score field,name=score.`
  }
  if (sets === 0) return
  const ties = (what: string): string =>
    `${what} was the same for all templates of each set (${counted(sets, 'set')} of two or more), so it made no difference to the ranking. If you expected it to differ, check the names of the fields that it reads; --explain shows the scores.`
  if (canBeMisspelt(score) && !(differences & Differs.FirstPartOfScore)) {
    yield ties(
      `${differences & Differs.Score ? 'the first number of ' : ''}the score ${score.name}`,
    )
  }
  if (compare && canBeMisspelt(compare) && !(differences & Differs.OtherScore)) {
    yield `the score ${compare.name} of --compare was the same for all templates of each set, so the comparison shows only how ties are broken. Check the names of the fields that it reads.`
  }
  for (const [i, rule] of tieBreaks.entries()) {
    if (canBeMisspelt(rule) && !(differences & (Differs.FirstTieBreak << i))) {
      yield ties(`the tie-break ${rule.name}`)
    }
  }
}

/** The rule's option `name`, which for `tag` and `field` says what to read. */
function nameReadBy({ options }: ScoreRule): unknown {
  return (options as { name?: unknown } | undefined)?.name
}

/**
 * Whether the rule reads tag or field names that the user typed, so that a constant score may be
 * due to a typo.
 */
function canBeMisspelt(rule: ScoreRule): boolean {
  return !rule.isBuiltIn || nameReadBy(rule) !== undefined
}

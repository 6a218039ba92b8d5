// What pick-best warns of.
import type { ScoreRule } from '../plugin/rules.js'
import { quote } from '../util/errors.js'
import { counted } from '../util/numbers.js'
import type { Counts } from './counts.js'

export function* pickingWarnings(counts: Counts, score: ScoreRule): Generator<string> {
  const { templates, sets, missingUmi } = counts
  if (templates.nameWithoutPixel !== undefined) {
    yield `names like ${quote(templates.nameWithoutPixel)} give no tile, x and y, so those reads are never optical duplicates. Pass --optical-distance 0 to stop looking.`
  }
  if (missingUmi > 0) {
    yield `${counted(missingUmi, 'template')} with no UMI. Each is kept, and is never a duplicate.`
  }
  const scoredBefore = templates.sum('scoredBefore')
  const readName = (score.options as { name?: unknown } | undefined)?.name
  if (scoredBefore > 0 && readName !== 'score') {
    yield `${counted(scoredBefore, 'line')} had a score already, which was overwritten. To choose by it, pass --score field,name=score.`
  }
  // A built-in that is told what to read can be as misspelt as a user's own rule.
  if (
    sets > 0 &&
    counts.setsWithUnequalScores === 0 &&
    (!score.isBuiltIn || readName !== undefined)
  ) {
    yield `the score ${score.name} ties in every set (${counted(sets, 'set')} of two or more), so it chose no survivor. Is a field misspelt? --explain shows the scores.`
  }
}

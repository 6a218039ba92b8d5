// The lines of --explain that say why a template won or lost.
import {
  type Candidate,
  type Criterion,
  isSameCandidate,
  type RankedSet,
} from '../model/candidate.js'
import type { Score } from '../model/lines.js'
import { counted } from '../util/numbers.js'
import { withoutControls } from '../util/text.js'

const MAX_RIVALS = 20

export const KIND_NAMES = {
  pair: 'a pair',
  lone: 'a lone read',
  unmated: 'an unmated read',
  readless: 'no reads',
}

/** The rules that are to be explained. */
export interface Ranking {
  decide(this: void, a: Candidate, b: Candidate): [criterion: Criterion, wins: boolean]
  score: { typed: string }
  tieBreaks: readonly { name: string }[]
  pick: { typed: string } | undefined
  collapse: { typed: string } | undefined
}

/** How one template fared in its set. */
export interface Standing extends Pick<RankedSet, 'size' | 'losesToPair' | 'picked' | 'isOmitted'> {
  member: Candidate
  isDuplicate: boolean
  winner: Candidate
  /** The other templates of the set, best first, up to MAX_RIVALS. */
  rivals: Candidate[]
  /** Under a collapse, the drawing of the copies above their call. */
  copyLines?: string[]
}

/** Returns nothing if `own` is not in the set. */
export function standingOf(own: Candidate, set: RankedSet): Standing | undefined {
  let fate: Pick<Standing, 'member' | 'isDuplicate'> | undefined
  set.forEach((member, { isDuplicate }) => {
    if (isSameCandidate(member, own)) fate = { member, isDuplicate }
  })
  if (!fate) return undefined
  const { size, losesToPair, picked, isOmitted } = set
  const others = set.ranked(MAX_RIVALS + 1).filter((one) => !isSameCandidate(one, own))
  const rivals = others.slice(0, MAX_RIVALS)
  return { ...fate, size, losesToPair, picked, isOmitted, winner: set.winner!, rivals }
}

export function describeSet(
  standing: Standing,
  ranking: Ranking,
  isInputMarked: boolean,
): string[] {
  const { member, isDuplicate, size, rivals } = standing
  const unlisted = size - 1 - rivals.length
  return [
    ...describeScores(member, ranking),
    ...describeVerdict(standing, ranking),
    ...(isInputMarked ? describeInputFlag(member.wasFlagged, isDuplicate) : []),
    `set      ${counted(size, 'template')}`,
    ...rivals.map(describeRival),
    ...(unlisted > 0 ? [`and ${counted(unlisted, 'weaker rival')}`] : []),
    ...(standing.copyLines ?? []),
  ]
}

export function describeScores(
  { umi, strand, score, tieBreaks }: Candidate,
  ranking: Ranking,
): string[] {
  return [
    ...(umi === undefined ? [] : [`UMI      ${umi}${strand ? `, strand ${strand}` : ''}`]),
    `rule     ${ranking.score.typed}`,
    `score    ${shown(score)}`,
    ...tieBreaks.map(
      (value, i) =>
        `then     ${shown(value)}, by tie-break ${i + 1} (${ranking.tieBreaks[i].name})`,
    ),
  ]
}

export function describeInputFlag(wasFlagged: boolean, isDuplicate: boolean): string[] {
  if (wasFlagged === isDuplicate) return []
  const flag = wasFlagged ? 'flags it' : 'does not flag it'
  return [
    `input    the input ${flag} as a duplicate, so it was marked under other rules or options`,
  ]
}

export function nameOf({ name }: { name: string }): string {
  return withoutControls(JSON.parse(name) as string)
}

function describeRival(rival: Candidate): string {
  const facts = [
    nameOf(rival),
    ...(rival.umi === undefined ? [] : [`UMI ${rival.umi}`]),
    `score ${shown(rival.score)}`,
    ...rival.tieBreaks.map((value) => `then ${shown(value)}`),
    ...(rival.hasFailedQc ? ['failed QC'] : []),
  ]
  return `rival    ${facts.join(', ')}`
}

function describeVerdict(standing: Standing, ranking: Ranking): string[] {
  const { decide, tieBreaks, pick, collapse } = ranking
  const { member, isDuplicate, winner, losesToPair, picked, size } = standing
  const [bestRival] = standing.rivals
  if (losesToPair) {
    const reason = `a lone read loses to ${KIND_NAMES[winner.kind]} with the same end`
    return [
      `verdict  duplicate: it lost to ${nameOf(winner)}, because ${reason}`,
      'decided  by the shared end',
    ]
  }
  if (collapse) {
    const outcome = standing.isOmitted
      ? 'left out with its whole set, so it is not written'
      : isDuplicate
        ? `duplicate: the set was collapsed into ${nameOf(winner)}`
        : 'kept: the set was collapsed into it'
    return [`verdict  ${outcome}`, `decided  by the collapse ${collapse.typed}`]
  }
  if (!bestRival) return ['verdict  kept: it has no rival']
  if (picked) {
    const outcome = isDuplicate
      ? `duplicate: it lost to ${nameOf(winner)}, because the pick did not choose it`
      : 'kept: the pick chose it'
    return [
      `verdict  ${outcome}`,
      `decided  by the pick ${pick!.typed}, which kept ${new Set(picked).size} of ${size}`,
    ]
  }
  const loser = isDuplicate ? member : bestRival
  const [criterion] = decide(winner, loser)
  const outcome = isDuplicate
    ? `duplicate: it lost to ${nameOf(winner)}`
    : `kept: it won over ${nameOf(loser)}`
  return [
    `verdict  ${outcome}, because ${whyBetter(winner, loser, criterion)}`,
    `decided  by ${typeof criterion === 'number' ? `tie-break ${criterion + 1} (${tieBreaks[criterion].name})` : criterion}`,
  ]
}

function whyBetter(winner: Candidate, loser: Candidate, criterion: Criterion): string {
  if (criterion === 'failed QC') return `${nameOf(loser)} has a read that failed QC`
  if (criterion === 'UMI count') {
    return `${winner.umi} is the commoner UMI, by ${winner.umiCount} to ${loser.umiCount}`
  }
  if (criterion === 'score') {
    return `${shown(winner.score)} is a higher score than ${shown(loser.score)}`
  }
  if (criterion === 'input order') {
    return `the scores tie and ${nameOf(winner)} comes first in the input`
  }
  return `the scores tie and ${shown(winner.tieBreaks[criterion])} is higher than ${shown(loser.tieBreaks[criterion])}`
}

/**
 * Built-ins score -Number.MAX_VALUE if the tag or field they read is missing. That shows as "none".
 */
function shown(score: Score): string {
  return score === -Number.MAX_VALUE ? 'none' : JSON.stringify(score)
}

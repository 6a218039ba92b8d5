// Chooses the survivor of a set (rules 4, 6 and 13).
import { Members } from '../../engine/sets/members.js'
import { Clusters } from '../../engine/sets/pixel-clusters.js'
import {
  type Candidate,
  Differs,
  type SetHandler,
  type SettledSet,
  type Step,
} from '../../model/candidate.js'
import type { Score } from '../../model/lines.js'
import type { Budget } from '../../spill/budget.js'

/** The first step at which two templates differ, and whether `a` wins by it. */
export function decide(a: Candidate, b: Candidate): [step: Step, wins: boolean] {
  if (a.hasFailedQc !== b.hasFailedQc) return ['failed QC', b.hasFailedQc]
  if (a.umiCount !== b.umiCount) return ['UMI count', a.umiCount > b.umiCount]
  const margin = compareScores(a.score, b.score)
  if (margin !== 0) return ['score', margin > 0]
  for (let tieBreak = 0; tieBreak < a.tieBreaks.length; tieBreak++) {
    const margin = compareScores(a.tieBreaks[tieBreak], b.tieBreaks[tieBreak])
    if (margin !== 0) return [tieBreak, margin > 0]
  }
  return ['input order', a.order < b.order]
}

/** Part by part. Where one is the start of the other, the longer wins. */
function compareScores(a: Score, b: Score): number {
  if (typeof a === 'number') return typeof b === 'number' ? a - b : compareScores([a], b)
  if (typeof b === 'number') return compareScores(a, [b])
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i]
  return a.length - b.length
}

function beats(a: Candidate, b: Candidate | undefined): boolean {
  return b === undefined || decide(a, b)[1]
}

/** Finds the best of each set that it is given, and hands the set on as settled. */
export class SurvivorChoice implements SetHandler, SettledSet {
  size = 0
  pairs = 0
  best!: Candidate
  differences = 0
  private second: Candidate | undefined = undefined
  private isEndTaken = false
  private bestEnd: Candidate | undefined = undefined
  /** Only in a set of two or more. */
  private readonly members: Members
  private readonly clusters: Clusters | undefined

  /** An `opticalDistance` of 0 finds no optical duplicates. */
  constructor(
    opticalDistance: number,
    budget: Budget,
    private readonly onSettled: (set: SettledSet) => void,
  ) {
    this.members = new Members(budget)
    this.clusters = opticalDistance > 0 ? new Clusters(opticalDistance) : undefined
  }

  add(member: Candidate): void {
    if (member.kind === 'pair') this.pairs++
    if (++this.size === 1) return void (this.best = member)
    if (this.size === 2) this.members.addBySpot(this.best)
    this.members.addBySpot(member)
    this.differences |= differencesOf(member, this.best)
    if (beats(member, this.best)) {
      this.second = this.best
      this.best = member
    } else if (beats(member, this.second)) this.second = member
  }

  addEnd(_umi: string | undefined, owner: Candidate | undefined): void {
    this.isEndTaken = true
    if (owner && beats(owner, this.bestEnd)) this.bestEnd = owner
  }

  close(): void {
    this.onSettled(this)
    this.members.clear()
    this.size = this.pairs = this.differences = 0
    this.isEndTaken = false
    this.second = this.bestEnd = undefined
  }

  get isBeaten(): boolean {
    return this.isEndTaken && this.pairs === 0
  }

  get winner(): Candidate | undefined {
    return this.isBeaten ? this.bestEnd : this.best
  }

  get decidedBy(): Step | undefined {
    return this.second && !this.isBeaten ? decide(this.best, this.second)[0] : undefined
  }

  forEach(visit: (member: Candidate, isDuplicate: boolean, isOptical: boolean) => void): void {
    const { best, isBeaten } = this
    if (this.size === 1) return visit(best, isBeaten, false)
    const isOptical = this.clusters && this.findOptical(this.clusters)
    this.members.forEach((member, place) => {
      visit(member, isBeaten || !isSame(member, best), isOptical?.(place) ?? false)
    })
  }

  /** In each cluster all are optical duplicates but one: the survivor, or else the first. */
  private findOptical(clusters: Clusters): (place: number) => boolean {
    clusters.clear()
    let survivor = -1
    this.members.forEach((member, place) => {
      clusters.add(member.spot)
      if (isSame(member, this.best)) survivor = place
    })
    const survivors = clusters.firstOf(survivor)
    return (place) =>
      place !== (clusters.firstOf(place) === survivors ? survivor : clusters.firstOf(place))
  }
}

function isSame(a: Candidate, b: Candidate): boolean {
  return a.order === b.order && a.handle === b.handle
}

function differencesOf(a: Candidate, b: Candidate): number {
  let bits = compareScores(a.score, b.score) === 0 ? 0 : Differs.Score
  if (firstPartOf(a.score) !== firstPartOf(b.score)) bits |= Differs.FirstPartOfScore
  for (let i = 0; i < a.tieBreaks.length; i++) {
    if (compareScores(a.tieBreaks[i], b.tieBreaks[i]) !== 0) bits |= Differs.FirstTieBreak << i
  }
  return bits
}

function firstPartOf(score: Score): number {
  return typeof score === 'number' ? score : score[0]
}

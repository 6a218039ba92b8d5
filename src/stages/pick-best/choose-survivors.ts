// Chooses the survivor of a set (rules 4, 6 and 13).
import {
  type Candidate,
  type Criterion,
  Differs,
  isSameCandidate,
  type Members,
  type RankedSet,
  type SetHandler,
} from '../../model/candidate.js'
import type { Score } from '../../model/lines.js'
import type { SurvivorStep } from '../../model/step.js'
import type { Verdict } from '../../model/verdict.js'
import { PixelClusters } from '../../phases/group/pixel-clusters.js'

/** The first criterion by which two templates differ, and whether `a` wins by it. */
export function decide(a: Candidate, b: Candidate): [criterion: Criterion, wins: boolean] {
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

/**
 * Positive if `a` is higher. Arrays are compared item by item, and if one is a prefix of the other,
 * the longer wins.
 */
function compareScores(a: Score, b: Score): number {
  if (typeof a === 'number') return typeof b === 'number' ? a - b : compareScores([a], b)
  if (typeof b === 'number') return compareScores(a, [b])
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i]
  return a.length - b.length
}

function beats(a: Candidate, b: Candidate | undefined): boolean {
  return b === undefined || decide(a, b)[1]
}

/**
 * Keeps the best of each set. With an `opticalDistance` of 0 it finds no optical duplicates, and
 * without `amongLoneReads` it finds them only among pairs, as Picard does.
 */
export function chooseSurvivors(opticalDistance: number, amongLoneReads: boolean): SurvivorStep {
  return {
    kind: 'survivor',
    open: (onSet, tools) =>
      new SurvivorChoice(opticalDistance, amongLoneReads, tools.newMembers(), onSet),
  }
}

class SurvivorChoice implements SetHandler, RankedSet {
  size = 0
  pairs = 0
  best!: Candidate
  differences = 0
  isOmitted = false
  molecule: number | undefined = undefined
  picked: readonly Candidate[] | undefined = undefined
  /** The ids of `picked`, for quick look-up. It is set only if a pick kept more than one. */
  private pickedIds: Set<number> | undefined = undefined
  private second: Candidate | undefined = undefined
  /**
   * Whether a pair or an unmated read has an end at this set's key (rule 6). `bestEnd` is the best
   * such template.
   */
  private isEndTaken = false
  private bestEnd: Candidate | undefined = undefined
  private readonly clusters: PixelClusters | undefined

  /** `members` is used only for a set of two or more. */
  constructor(
    opticalDistance: number,
    private readonly amongLoneReads: boolean,
    private readonly members: Members,
    private readonly onSet: (set: RankedSet) => void,
  ) {
    this.clusters = opticalDistance > 0 ? new PixelClusters(opticalDistance) : undefined
  }

  add(member: Candidate): void {
    if (member.kind === 'pair') this.pairs++
    if (++this.size === 1) return void (this.best = member)
    if (this.size === 2) this.members.addByPixel(this.best)
    this.members.addByPixel(member)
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

  close(molecule?: number): void {
    this.molecule = molecule
    this.onSet(this)
    this.members.clear()
    this.size = this.pairs = this.differences = 0
    this.isEndTaken = this.isOmitted = false
    this.second = this.bestEnd = this.picked = this.pickedIds = undefined
  }

  get losesToPair(): boolean {
    return this.isEndTaken && this.pairs === 0
  }

  get winner(): Candidate | undefined {
    return this.losesToPair ? this.bestEnd : (this.picked?.[0] ?? this.best)
  }

  get decidedBy(): Criterion | undefined {
    return this.second && !this.losesToPair ? decide(this.best, this.second)[0] : undefined
  }

  ranked(limit: number, isBetter: (a: Candidate, b: Candidate) => boolean = beats): Candidate[] {
    if (this.size === 1) return [this.best]
    const bestFirst = (a: Candidate, b: Candidate): number => (isBetter(a, b) ? -1 : 1)
    let ranked: Candidate[] = []
    // A member that cannot be among the best is not held at all, or a huge set would fill the heap
    // with garbage that is collected late.
    let worst: Candidate | undefined
    this.members.forEach((member) => {
      if ((worst && !isBetter(member, worst)) || ranked.push(member) < 2 * limit) return
      ranked = ranked.sort(bestFirst).slice(0, limit)
      worst = ranked.at(-1)
    })
    return ranked.sort(bestFirst).slice(0, limit)
  }

  keep(survivors: readonly Candidate[]): void {
    this.picked = survivors
    this.pickedIds = survivors.length > 1 ? new Set(survivors.map(({ id }) => id)) : undefined
  }

  omit(): void {
    this.isOmitted = true
  }

  forEach(visit: (member: Candidate, verdict: Verdict) => void): void {
    if (this.size === 1) return visit(this.best, this.verdictOf(this.best, false))
    const isOptical = this.clusters && this.findOptical(this.clusters)
    this.members.forEach((member, place) => {
      visit(member, this.verdictOf(member, isOptical?.(place) ?? false))
    })
  }

  private survives(member: Candidate): boolean {
    return this.pickedIds?.has(member.id) ?? isSameCandidate(member, this.picked?.[0] ?? this.best)
  }

  private verdictOf(member: Candidate, isOptical: boolean): Verdict {
    const { size } = this
    const winner = this.winner ?? this.best
    const isDuplicate = this.losesToPair || !this.survives(member)
    return {
      isDuplicate,
      isOptical,
      isOmitted: this.isOmitted,
      setSize: size,
      duplicateOf: isDuplicate ? winner.name : '',
      // A BAM integer has 32 bits, so DI wraps there.
      setId: member.kind === 'pair' && size > 1 ? winner.setId >>> 0 : undefined,
      molecule: this.molecule ?? winner.order,
      strand: member.strand,
    }
  }

  /**
   * Every member of a cluster is an optical duplicate, except its survivors. If it has no survivor,
   * its first member is the exception. Returns nothing if no two members lie close together.
   */
  private findOptical(clusters: PixelClusters): ((place: number) => boolean) | undefined {
    const mayBeOptical = ({ kind }: Candidate): boolean => kind === 'pair' || this.amongLoneReads
    clusters.clear()
    this.members.forEach((member) => clusters.add(mayBeOptical(member) ? member.pixel : undefined))
    if (!clusters.hasLinks) return undefined
    const survivors = new Set<number>()
    // Members on the same pixel come in no fixed order, so this finds which of them is first in the
    // input.
    const firstOnPixel = new Map<number, number>()
    let pixel: { place: number; first: Candidate } | undefined
    this.members.forEach((member, place) => {
      if (!mayBeOptical(member)) return
      if (this.survives(member)) survivors.add(place)
      if (!pixel || !isSamePixel(member, pixel.first)) pixel = { place, first: member }
      else if (member.order < pixel.first.order) {
        pixel.first = member
        firstOnPixel.set(pixel.place, place)
      }
    })
    const withSurvivor = new Set(Array.from(survivors, (place) => clusters.firstOf(place)))
    return (place) => {
      const cluster = clusters.firstOf(place)
      if (withSurvivor.has(cluster)) return !survivors.has(place)
      return place !== (firstOnPixel.get(cluster) ?? cluster)
    }
  }
}

function isSamePixel({ pixel: a }: Candidate, { pixel: b }: Candidate): boolean {
  return !!a && !!b && a.x === b.x && a.y === b.y && a.tile === b.tile && a.group === b.group
}

function differencesOf(a: Candidate, b: Candidate): number {
  let bits = compareScores(a.score, b.score) === 0 ? 0 : Differs.Score
  if (firstPartOf(a.score) !== firstPartOf(b.score)) bits |= Differs.FirstPartOfScore
  if (a.otherScore !== undefined && compareScores(a.otherScore, b.otherScore!) !== 0) {
    bits |= Differs.OtherScore
  }
  for (let i = 0; i < a.tieBreaks.length; i++) {
    if (compareScores(a.tieBreaks[i], b.tieBreaks[i]) !== 0) bits |= Differs.FirstTieBreak << i
  }
  return bits
}

function firstPartOf(score: Score): number {
  return typeof score === 'number' ? score : score[0]
}

import type { Budget } from '../../spill/budget.js'
import { type Candidate, compareCandidates, type Spot } from './candidate.js'
import { Members } from './members.js'
import { Clusters } from './optical-clusters.js'

export interface Verdict {
  isDuplicate: boolean
  isOptical: boolean
  setSize: number
  /** The survivor of the set, or the template that a lone read lost to by rule 6, where known. */
  winner: Candidate | undefined
}

/** The templates of one library and key, which may be more than fit in memory. Used over and over. */
export class DuplicateSet {
  size = 0
  best: Candidate | undefined
  /** Whether a pair or an unmated read ends at this key, and the best of those if rows say. */
  isEndTaken = false
  bestEnd: Candidate | undefined
  private readonly members: Members
  private readonly clusters: Clusters | undefined

  /** An `opticalDistance` of 0 finds no optical duplicates. */
  constructor(budget: Budget, opticalDistance: number) {
    this.members = new Members(budget)
    this.clusters = opticalDistance > 0 ? new Clusters(opticalDistance) : undefined
  }

  clear(): void {
    if (this.size > 1) this.members.clear()
    this.size = 0
    this.isEndTaken = false
    this.best = this.bestEnd = undefined
  }

  add(member: Candidate): void {
    // Most sets have one member, which `best` holds.
    if (this.size === 1) this.members.add(this.best!)
    if (++this.size > 1) this.members.add(member)
    this.best = better(member, this.best)
  }

  addEnd(owner: Candidate | undefined): void {
    this.isEndTaken = true
    if (owner) this.bestEnd = better(owner, this.bestEnd)
  }

  /** Gives each member its verdict (rules 4 and 6). */
  judge(pronounce: (member: Candidate, verdict: Verdict) => void): void {
    const best = this.best!
    const isBeaten = this.isEndTaken && best.kind === 'lone'
    const winner = isBeaten ? this.bestEnd : best
    const setSize = this.size
    if (setSize === 1) {
      return pronounce(best, { isDuplicate: isBeaten, isOptical: false, setSize, winner })
    }

    const isOptical =
      this.clusters && best.kind === 'pair' ? this.findOptical(this.clusters) : undefined
    this.members.forEach((member, id) => {
      const isDuplicate = isBeaten || !isSame(member, best)
      pronounce(member, { isDuplicate, isOptical: isOptical?.(id) ?? false, setSize, winner })
    })
  }

  /** In each cluster all are optical duplicates but one: the survivor, or else the first. */
  private findOptical(clusters: Clusters): (id: number) => boolean {
    clusters.clear()
    let survivor = -1
    let previous: Spot | undefined
    this.members.forEach((member) => {
      const { pixel } = member
      if (pixel?.group !== previous?.group || pixel?.tile !== previous?.tile) clusters.startTile()
      const id = pixel ? clusters.add(pixel.x, pixel.y) : clusters.addAlone()
      if (isSame(member, this.best!)) survivor = id
      previous = pixel
    })
    const survivors = clusters.firstOf(survivor)
    return (id) => id !== (clusters.firstOf(id) === survivors ? survivor : clusters.firstOf(id))
  }
}

function better(a: Candidate, b: Candidate | undefined): Candidate {
  return b === undefined || compareCandidates(a, b) > 0 ? a : b
}

function isSame(a: Candidate, b: Candidate): boolean {
  return a.order === b.order && a.handle === b.handle
}

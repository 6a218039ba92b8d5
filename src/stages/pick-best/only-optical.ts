import { Members } from '../../engine/sets/members.js'
import { Clusters } from '../../engine/sets/pixel-clusters.js'
import type { Candidate, SetHandler } from '../../model/candidate.js'
import type { Budget } from '../../spill/budget.js'

/** Splits each set into its optical clusters, each of which then has a survivor (rule 16). */
export class OpticalSplit implements SetHandler {
  /** The lowest `order` in the set that is being split. */
  firstOrder = Infinity
  private readonly bySpot: Members
  private readonly byCluster: Members
  private readonly clusters: Clusters

  constructor(
    distance: number,
    budget: Budget,
    private readonly next: SetHandler,
  ) {
    this.bySpot = new Members(budget.share(1 / 2))
    this.byCluster = new Members(budget.share(1 / 2))
    this.clusters = new Clusters(distance)
  }

  add(member: Candidate): void {
    this.firstOrder = Math.min(this.firstOrder, member.order)
    this.bySpot.addBySpot(member)
  }

  /** Sharing an end with a pair makes no duplicate here. */
  addEnd(): void {}

  close(): void {
    const { bySpot, byCluster, clusters, next } = this
    clusters.clear()
    bySpot.forEach(({ spot }) => clusters.add(spot))
    bySpot.forEach((member, place) => byCluster.add(member, clusters.firstOf(place)))
    bySpot.clear()
    byCluster.split(
      (member) => next.add(member),
      () => next.close(),
    )
    this.firstOrder = Infinity
  }
}

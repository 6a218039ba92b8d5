import type { Candidate, Members, SetHandler, UmiLink } from '../../model/candidate.js'
import type { SetTools, SplitStep } from '../../model/step.js'
import { UmiTable } from '../../phases/group/umi-table.js'
import type { Counts } from '../../report/counts.js'
import type { Explainer } from '../../report/explainer.js'
import { DedupError } from '../../util/errors.js'
import { decide } from './choose-survivors.js'
import { clusteringOf, type PickBestSettings } from './options.js'
import { type Clustering, clusterUmis, tooManyUmis, type UmiClusters } from './umi-clusters.js'

interface MoleculeSettings extends Clustering {
  counts: Counts
  explainer: Explainer | undefined
}

/** If any template has a UMI, splits each set into its molecules (rules 12 and 13). */
export function splitIntoMolecules(
  settings: PickBestSettings,
  counts: Counts,
  explainer: Explainer | undefined,
): SplitStep {
  const own = { ...clusteringOf(settings), counts, explainer }
  return {
    kind: 'split',
    open: (next, tools) => (tools.hasUmis ? new MoleculeSplit(own, tools, next) : next),
  }
}

class MoleculeSplit implements SetHandler {
  /**
   * Holds the set's first template until a second is added. Most sets have only one template, and
   * need no clustering.
   */
  private only: Candidate | undefined = undefined
  private readonly umis = new UmiTable()
  private readonly members: Members
  private readonly byMolecule: Members
  private clusters: UmiClusters | undefined = undefined
  /**
   * The molecules of lone reads that lose by rule 6, each with the best pair or unmated read that
   * has its end and UMI.
   */
  private readonly taken = new Map<number, Candidate | undefined>()

  constructor(
    private readonly settings: MoleculeSettings,
    private readonly tools: SetTools,
    private readonly next: SetHandler,
  ) {
    this.members = tools.newMembers()
    this.byMolecule = tools.newMembers()
  }

  add(member: Candidate): void {
    if (member.umi === undefined) {
      // An edited line may lack a `umi` where the others have one. It becomes a set of its own.
      this.next.add(member)
      return this.next.close()
    }
    this.settings.counts.ofSets.splitByUmi++
    if (!this.only && this.members.size === 0) return void (this.only = member)
    this.countOnly()
    this.count(member)
  }

  addEnd(umi: string | undefined, owner: Candidate | undefined): void {
    this.countOnly()
    const id = umi === undefined ? -1 : this.umis.find(umi)
    if (id < 0) return
    const molecule = this.moleculeOf(id)
    const rival = this.taken.get(molecule)
    if (!rival || decide(owner!, rival)[1]) this.taken.set(molecule, owner)
  }

  close(): void {
    const { umis, members, byMolecule, next, taken } = this
    const { counts, explainer } = this.settings
    if (explainer?.isWatching) {
      this.countOnly()
      explainer.showUmis(this.links())
    }
    if (this.only) {
      next.add(this.only)
      this.only = undefined
      counts.ofSets.molecules++
      return next.close()
    }
    members.forEach((member) => {
      const id = umis.find(member.umi!)
      member.umiCount = umis.counts[id]
      if (this.moleculeOf(id) !== id) counts.ofSets.correctedUmis++
      byMolecule.add(member, this.moleculeOf(id))
    })
    byMolecule.split(
      (member) => next.add(member),
      (molecule) => {
        if (taken.has(molecule)) next.addEnd(undefined, taken.get(molecule))
        else counts.ofSets.molecules++
        next.close()
      },
    )
    members.clear()
    umis.clear()
    if (taken.size > 0) taken.clear()
    this.clusters = undefined
  }

  private countOnly(): void {
    if (this.only) this.count(this.only)
    this.only = undefined
  }

  private count(member: Candidate): void {
    const { umis } = this
    umis.add(member.umi!)
    this.members.add(member)
    const problem = tooManyUmis(umis, this.settings, this.tools.umiTableBytes)
    if (problem) throw new DedupError(`the set of record ${member.order + 1}`, problem)
  }

  /**
   * The ID of the UMI at the root of this UMI's molecule. Call it only after all the set's members
   * have been added.
   */
  private moleculeOf(id: number): number {
    return this.umis.size === 1 ? id : this.clustered().firsts[id]
  }

  private clustered(): UmiClusters {
    return (this.clusters ??= clusterUmis(this.umis, this.settings))
  }

  private *links(): Generator<UmiLink> {
    const { umis } = this
    const { ranked, parents } = this.clustered()
    for (const id of ranked) {
      const joined = parents[id] === id ? undefined : umis.text(parents[id])
      yield { umi: umis.text(id), count: umis.counts[id], joined }
    }
  }
}

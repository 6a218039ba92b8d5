import { Action } from '../../kernels/binding/abi.js'
import type { Template } from '../../model/template.js'
import { Bitset } from '../../spill/bitset.js'
import type { Budget } from '../../spill/budget.js'
import { Spool } from '../../spill/spool.js'
import type { Message, Tie } from '../run/message.js'
import type { Edits } from '../run/replay.js'
import {
  type Entry,
  type Verdict,
  type VerdictSettings,
  type VerdictStore,
} from '../run/verdicts.js'
import { Labels } from './tag-values.js'

/** Verdicts as bits by record index, for a second pass over the input. */
export class VerdictBits implements VerdictStore {
  readonly needsNames = false
  duplicateRecords = 0
  private readonly duplicates = new Bitset()
  private readonly optical = new Bitset()
  private readonly dropped = new Bitset()
  /** Keyed by a follower's index and its lead's. */
  private readonly ties: Spool
  private readonly labels: Labels

  constructor(
    private readonly settings: VerdictSettings,
    budget: Budget,
  ) {
    this.ties = new Spool(budget.share(1 / 4))
    this.labels = new Labels(budget.share(3 / 4))
  }

  enter(template: Template): number {
    const { alignments } = template
    if (this.settings.tagMolecules && alignments.length > 1) {
      const molecule = alignments[0].index
      const label = { setSize: 0, setId: undefined, molecule, strand: undefined }
      this.labels.add(alignments[1].index, label)
    }
    return handleOf(template)
  }

  tie({ index, lead }: Tie): void {
    if (lead === undefined) return this.dropped.add(index)
    this.ties.add(index, lead, 0)
    if (this.settings.tagMolecules) this.labels.follow(index, lead)
  }

  record(member: Entry, verdict: Verdict): void {
    this.recordOne(member.order, verdict)
    if (member.handle !== member.order) this.recordOne(member.handle, verdict)
  }

  close(): Message[] {
    for (const ties = this.ties.read(); ties.next();) {
      if (this.duplicates.has(ties.minor)) {
        this.addDuplicate(ties.major, this.optical.has(ties.minor))
      }
    }
    this.ties.close()
    this.labels.close()
    return [{ type: 'verdicts', editor: () => this.startPass() }]
  }

  private recordOne(index: number, verdict: Verdict): void {
    if (verdict.isDuplicate) this.addDuplicate(index, verdict.isOptical)
    const { tagDuplicates, tagMolecules } = this.settings
    if (tagMolecules || (tagDuplicates && verdict.setId !== undefined)) {
      this.labels.add(index, verdict)
    }
  }

  private addDuplicate(index: number, isOptical: boolean): void {
    this.duplicates.add(index)
    if (isOptical) this.optical.add(index)
    this.duplicateRecords++
  }

  private startPass(): (firstIndex: number, count: number) => Edits {
    const { mark, tagDuplicates, tagMolecules } = this.settings
    const tagging =
      (tagDuplicates ? Action.TagDuplicate : 0) | (tagMolecules ? Action.TagMolecule : 0)
    const labelsOf = tagging ? this.labels.read() : undefined
    return (firstIndex, count) => {
      const actions = new Uint8Array(count).fill(tagging)
      this.duplicates.mark(actions, firstIndex, mark ? Action.Duplicate : Action.Omit)
      this.dropped.mark(actions, firstIndex, Action.Omit)
      if (tagDuplicates) this.optical.mark(actions, firstIndex, Action.Optical)
      return { actions, labels: labelsOf?.(firstIndex, count) }
    }
  }
}

/** The index of the primary that is not the first read, if there is one. */
export function handleOf({ alignments, reads }: Template): number {
  return alignments[reads.length > 0 && alignments[0] === reads[0] ? alignments.length - 1 : 0]
    .index
}

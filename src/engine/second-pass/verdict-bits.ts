import { Action } from '../../kernels/binding/abi.js'
import type { Template } from '../../model/template.js'
import { Bitset } from '../../spill/bitset.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { Spool } from '../../spill/spool.js'
import type { Message, Tie } from '../run/message.js'
import type { Edits } from '../run/replay.js'
import {
  type Entry,
  type Verdict,
  type VerdictSettings,
  type VerdictStore,
} from '../run/verdicts.js'

/** Verdicts as bits by record index, for a second pass over the input. */
export class VerdictBits implements VerdictStore {
  readonly needsNames = false
  duplicateRecords = 0
  private readonly duplicates = new Bitset()
  private readonly optical = new Bitset()
  private readonly dropped = new Bitset()
  /** Keyed by a follower's index and its lead's. */
  private readonly ties: Spool
  /** DS and DI by record index. */
  private readonly tags: Sorter

  constructor(
    private readonly settings: VerdictSettings,
    budget: Budget,
  ) {
    this.ties = new Spool(budget.share(1 / 4))
    this.tags = new Sorter(budget.share(3 / 4))
  }

  /** The handle is the index of the primary that is not the first read, if there is one. */
  enter({ alignments, reads }: Template): number {
    return alignments[alignments[0] === reads[0] ? alignments.length - 1 : 0].index
  }

  tie({ index, lead }: Tie): void {
    if (lead === undefined) this.dropped.add(index)
    else this.ties.add(index, lead, 0)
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
    return [{ type: 'verdicts', editor: () => this.startPass() }]
  }

  private recordOne(index: number, verdict: Verdict): void {
    if (verdict.isDuplicate) this.addDuplicate(index, verdict.isOptical)
    if (!this.settings.tagDuplicates || verdict.setId === undefined) return
    this.tags.add(index, 0, 8).setInt(0, verdict.setSize).setInt(4, verdict.setId)
  }

  private addDuplicate(index: number, isOptical: boolean): void {
    this.duplicates.add(index)
    if (isOptical) this.optical.add(index)
    this.duplicateRecords++
  }

  private startPass(): (firstIndex: number, count: number) => Edits {
    const { mark, tagDuplicates } = this.settings
    const tags = this.tags.read()
    let hasTags = tags.next()
    return (firstIndex, count) => {
      const actions = new Uint8Array(count)
      this.duplicates.mark(actions, firstIndex, mark ? Action.Duplicate : Action.Omit)
      this.dropped.mark(actions, firstIndex, Action.Omit)
      if (!tagDuplicates) return { actions }
      this.optical.mark(actions, firstIndex, Action.Optical)
      const sets = new Uint32Array(2 * count)
      for (; hasTags && tags.major < firstIndex + count; hasTags = tags.next()) {
        sets.set([tags.int(0), tags.int(4)], 2 * (tags.major - firstIndex))
      }
      return { actions, sets }
    }
  }
}

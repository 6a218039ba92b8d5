import { Action } from '../../kernels/binding/abi.js'
import type { Ending } from '../../model/step.js'
import { Bitset } from '../../spill/bitset.js'
import type { RowStore } from '../../spill/row-lists.js'
import { copyRows, HEAD_BYTES, SpillRow } from '../../spill/spill-row.js'
import { Page } from '../../util/page.js'
import type { Actions } from '../read/store/batch.js'
import { editForVerdict } from './apply-verdict.js'

/** What became of a record's template. The four bits below these are the record's FlagRule bits. */
export const enum Outcome {
  Dropped = 0x10,
  Duplicate = 0x20,
  Optical = 0x40,
  Omitted = 0x80,
  Any = 0xf0,
}

const UNUSED_ROW = Object.assign(new SpillRow(), { page: Page.allocate(HEAD_BYTES) })

/**
 * Whether each record of a replay is flagged or left out. Of the eight bits that can decide it, a
 * run stores only those that some record has, which is usually one.
 */
export class RecordBits implements Actions, RowStore {
  private readonly bitsets: { bit: number; records: Bitset }[] = []
  /** The Action for each value of the bits. */
  private readonly actions: Uint8Array

  constructor(mark: boolean) {
    this.actions = new Uint8Array(256).map((_, bits) => {
      const { duplicate, omit } = editOf(bits, mark)
      return (duplicate ? Action.Duplicate : 0) | (omit ? Action.Omit : 0)
    })
  }

  /** Sets bits of a record. As a row, the index is the major key and the bits are the minor one. */
  add(index: number, bits: number): SpillRow {
    for (let bit; (bit = bits & -bits) !== 0; bits ^= bit) this.bitsetOf(bit).add(index)
    return UNUSED_ROW
  }

  addRows(rows: Uint8Array): void {
    copyRows(rows, this)
  }

  bitsAt(index: number): number {
    const { bitsets } = this
    let bits = 0
    for (let i = 0; i < bitsets.length; i++) {
      if (bitsets[i].records.has(index)) bits |= bitsets[i].bit
    }
    return bits
  }

  at(index: number): Action {
    return this.actions[this.bitsAt(index)]
  }

  range(firstIndex: number, count: number): Uint8Array {
    const actions = new Uint8Array(count).fill(this.actions[0])
    for (const { records } of this.bitsets) {
      records.forEach(firstIndex, count, (index) => (actions[index - firstIndex] = this.at(index)))
    }
    return actions
  }

  /** Counts among the first `total` records. Those of dropped templates are counted elsewhere. */
  count(total: number): Pick<Ending, 'duplicateRecords' | 'omittedRecords'> {
    const counts = { duplicateRecords: 0, omittedRecords: 0 }
    for (const { bit, records } of this.bitsets) {
      records.forEach(0, total, (index) => {
        // A record with several bits is counted under the lowest of them.
        const bits = this.bitsAt(index)
        if ((bits & -bits) !== bit || bits & Outcome.Dropped) return
        if (this.actions[bits] & Action.Duplicate) counts.duplicateRecords++
        if (this.actions[bits] & Action.Omit) counts.omittedRecords++
      })
    }
    return counts
  }

  private bitsetOf(bit: number): Bitset {
    for (const bitset of this.bitsets) if (bitset.bit === bit) return bitset.records
    return this.bitsets[this.bitsets.push({ bit, records: new Bitset() }) - 1].records
  }
}

function editOf(bits: number, mark: boolean): ReturnType<typeof editForVerdict> {
  const verdict = {
    isDuplicate: (bits & Outcome.Duplicate) !== 0,
    isOptical: (bits & Outcome.Optical) !== 0,
    isOmitted: (bits & (Outcome.Omitted | Outcome.Dropped)) !== 0,
  }
  return editForVerdict(verdict, bits, mark)
}

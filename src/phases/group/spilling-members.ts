import type { Candidate, Members } from '../../model/candidate.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { candidateBytes, readCandidate, writeCandidate } from './candidate-row.js'

/**
 * Up to this many members are kept as objects. For a small set, making rows would be most of the
 * work.
 */
const FEW = 64

/** The members of one set, which move to disk if they do not fit in the budget. */
export class SpillingMembers implements Members {
  size = 0
  private readonly few: Candidate[] = []
  private readonly majors = new Float64Array(FEW)
  private readonly minors = new Float64Array(FEW)
  private readonly rows: Sorter

  constructor(budget: Budget) {
    this.rows = new Sorter(budget)
  }

  add(member: Candidate, major = 0, minor = 0): void {
    const { few, majors, minors } = this
    if (this.size === FEW) few.forEach((one, i) => this.addRow(one, majors[i], minors[i]))
    let at = this.size++
    if (at >= FEW) return this.addRow(member, major, minor)
    for (; at > 0 && (majors[at - 1] - major || minors[at - 1] - minor) > 0; at--) {
      few[at] = few[at - 1]
      majors[at] = majors[at - 1]
      minors[at] = minors[at - 1]
    }
    few[at] = member
    majors[at] = major
    minors[at] = minor
  }

  /** The key has room for 21 bits of the tile and 22 of y, which is more than real ones have. */
  addByPixel(member: Candidate): void {
    const { pixel } = member
    if (!pixel) return this.add(member)
    const tile = (pixel.group >>> 0) * 2 ** 21 + (pixel.tile % 2 ** 21)
    this.add(member, tile, pixel.x * 2 ** 22 + Math.min(pixel.y, 2 ** 22 - 1))
  }

  forEach(visit: (member: Candidate, place: number, major: number) => void): void {
    if (this.size <= FEW) {
      for (let i = 0; i < this.size; i++) visit(this.few[i], i, this.majors[i])
      return
    }
    for (let rows = this.rows.read(), place = 0; rows.next(); place++) {
      visit(readCandidate(rows), place, rows.major)
    }
  }

  split(add: (member: Candidate) => void, close: (key: number) => void): void {
    let current = -1
    this.forEach((member, place, key) => {
      if (place > 0 && key !== current) close(current)
      current = key
      add(member)
    })
    if (this.size > 0) close(current)
    this.clear()
  }

  clear(): void {
    if (this.size > FEW) this.rows.clear()
    this.size = 0
  }

  private addRow(member: Candidate, major: number, minor: number): void {
    writeCandidate(this.rows.add(major, minor, candidateBytes(member)), member)
  }
}

import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { type Candidate, candidateBytes, readCandidate, writeCandidate } from './candidate.js'

/** Up to this many stay objects, since making rows of them would be most of the work of a small set. */
const FEW = 64

/** The members of one set, in the order that clustering needs: by tile, x and y. Used over and over. */
export class Members {
  private few: Candidate[] = []
  private hasRows = false
  private readonly rows: Sorter

  constructor(budget: Budget) {
    this.rows = new Sorter(budget)
  }

  add(member: Candidate): void {
    if (this.few.push(member) === FEW) this.makeRows()
  }

  /** Ends the adding. Each member comes with its place in the order. */
  forEach(visit: (member: Candidate, place: number) => void): void {
    if (!this.hasRows) {
      const { few } = this
      if (few.some(({ pixel }) => pixel)) {
        few.sort((a, b) => tileKey(a) - tileKey(b) || spotKey(a) - spotKey(b))
      }
      return few.forEach(visit)
    }
    this.makeRows()
    for (let rows = this.rows.read(), place = 0; rows.next(); place++) {
      visit(readCandidate(rows), place)
    }
  }

  clear(): void {
    if (this.hasRows) this.rows.clear()
    this.hasRows = false
    this.few = []
  }

  private makeRows(): void {
    for (const member of this.few) {
      writeCandidate(
        this.rows.add(tileKey(member), spotKey(member), candidateBytes(member)),
        member,
      )
    }
    this.few = []
    this.hasRows = true
  }
}

/** Exact for tiles below 2^21; real ones have five digits. */
function tileKey({ pixel }: Candidate): number {
  return pixel ? (pixel.group >>> 0) * 2 ** 21 + (pixel.tile % 2 ** 21) : 0
}

/** Ties in x fall by y, as far as that fits in a key. */
function spotKey({ pixel }: Candidate): number {
  return pixel ? pixel.x * 2 ** 22 + Math.min(pixel.y, 2 ** 22 - 1) : 0
}

import type { Header } from '../../../model/header.js'
import type { Budget } from '../../../spill/budget.js'
import { Sorter } from '../../../spill/sorter.js'
import { NameIndex } from '../../../util/name-index.js'
import { TextList } from '../../../util/text-list.js'
import { type Region, UNPLACED } from './regions.js'

/** Mates this close are read as one region. A BAI index does not resolve smaller distances. */
const NEARBY_BASES = 16 * 1024

/** The places and template names of the mates that lie outside the regions. It spills to disk. */
export class FarMates {
  /** A row's key is the reference's id and the position, and its payload is the name. */
  private readonly sorter: Sorter

  constructor(
    private readonly header: Header,
    budget: Budget,
  ) {
    this.sorter = new Sorter(budget)
  }

  add(reference: string, position: number, name: string): void {
    const [id, at] = this.keyOf(reference, position)
    this.sorter.add(id, at, name.length).setText(0, name)
  }

  /** Regions that cover all the mates. */
  regions(): Region[] {
    const { header } = this
    const regions: Region[] = []
    let lastId = -1
    for (const row = this.sorter.read(); row.next(); lastId = row.major) {
      const position = Math.max(row.minor, 1)
      const last = regions.at(-1)!
      if (row.major === lastId && position - last.end < NEARBY_BASES) last.end = position
      else {
        const isPlaced = row.major < header.referenceCount
        const reference = isPlaced ? header.referenceName(row.major) : UNPLACED
        regions.push({ reference, start: position, end: position })
      }
    }
    return regions
  }

  /**
   * Returns a test of whether a record is one of the mates. It must be asked in the order of the
   * file, since it holds only the names of one position.
   */
  matcher(): (reference: string, position: number, name: string) => boolean {
    const row = this.sorter.read()
    let hasRow = row.next()
    let held: { id: number; at: number; names: NameIndex } | undefined
    return (reference, position, name) => {
      const [id, at] = this.keyOf(reference, position)
      const order = (): number => (hasRow ? row.major - id || row.minor - at : 1)
      while (order() < 0) hasRow = row.next()
      if (order() === 0) {
        const names = new TextList()
        for (; order() === 0; hasRow = row.next()) names.push(row.text(0))
        held = { id, at, names: new NameIndex(names.length, (i) => names.at(i)) }
      }
      return held?.id === id && held.at === at && held.names.indexOf(name) >= 0
    }
  }

  close(): void {
    this.sorter.close()
  }

  private keyOf(reference: string, position: number): [id: number, position: number] {
    const { header } = this
    return reference === UNPLACED
      ? [header.referenceCount, 0]
      : [header.placeOf(reference), position]
  }
}

// Watches the templates and sets of a run, and fills in the counts of a report.
import type { Candidate, RankedSet } from '../../model/candidate.js'
import { DedupKey } from '../../model/key.js'
import { isInSet, kindOf, type Template } from '../../model/template.js'
import type { Verdict } from '../../model/verdict.js'
import { entryOf, increment, type Tally } from '../tally.js'
import { LibraryDuplicates, ReadGroupCounts, ReportCounts, SMALLEST_HOTSPOT } from './counts.js'
import { countPixel, distancesWith, TileCopies } from './pixel-distances.js'
import type { DuplicateRate } from './report.js'

const newLibrary = (): LibraryDuplicates => new LibraryDuplicates()
const newReadGroup = (): ReadGroupCounts => new ReadGroupCounts()
const newTally = (): Tally => ({})
const newReference = (name: string): DuplicateRate => ({ name, templates: 0, duplicates: 0 })

export class ReportCounter {
  readonly counts = new ReportCounts()
  /** The members of the current set that lie on its current tile, and the last of them. */
  private readonly tile = new TileCopies()
  private lastOnTile: Candidate | undefined = undefined
  /** For each distance, the copies of the current set that it joins to another. */
  private readonly joined = new Map<number, number>()
  /** The pixel groups of the current set's members, if it is a small set. */
  private groups: number[] = []
  private ofStrandB = 0
  /** The distances to try, the widest first. */
  private readonly inSmallSets: number[]
  private readonly inLargeSets: number[]

  constructor(private readonly opticalDistance: number) {
    this.inSmallSets = distancesWith(opticalDistance).reverse()
    this.inLargeSets = distancesWith(opticalDistance, []).reverse()
  }

  addTemplate(template: Template, candidate: Candidate | undefined): void {
    const { counts } = this
    const kind = candidate?.kind ?? kindOf(template)
    if (kind === 'readless' || kind === 'unmated') return
    const library = entryOf(counts.libraries, template.library!.id, newLibrary)
    library.name = template.library!.name
    entryOf(library.readGroups, template.readGroup.id, newReadGroup).templates++
    const { reference } = template.key?.ends[0] ?? DedupKey.of(template.reads, '').ends[0]
    entryOf(counts.references, reference, newReference).templates++
    if (!candidate || !isInSet(template, kind)) return void library.inNoSet++
    if (template.key?.tolerance) increment(counts.tolerances, template.key.tolerance)
    if (!candidate.pixel) counts.withoutPixel++
    if (candidate.strand) counts.strands[candidate.strand]++
  }

  /** The members of a set must come tile by tile, and within a tile in order of x. */
  addVerdict(member: Candidate, { isDuplicate, setSize }: Verdict): void {
    if (setSize === 1 && !isDuplicate) return
    const group = this.readGroupOf(member)
    if (isDuplicate) {
      group.duplicates++
      entryOf(this.counts.references, member.reference, newReference).duplicates++
      if (setSize >= SMALLEST_HOTSPOT) increment(group.inLargeSets, setSize)
    }
    if (setSize === 1) return
    group.withCopies++
    if (member.strand === 'B') this.ofStrandB++
    const { pixel } = member
    if (!pixel) return
    if (setSize < SMALLEST_HOTSPOT) {
      countPixel(this.counts.pixels, pixel)
      for (const other of this.groups) if (other === pixel.group) this.counts.pixels.comparisons++
      this.groups.push(pixel.group)
    }
    if (!this.tile.accepts(pixel)) this.closeTile(setSize)
    this.tile.add(pixel, isDuplicate)
    this.lastOnTile = member
  }

  /** Must be called after `addVerdict` for the set's members. */
  addSet({ size, best, picked }: RankedSet): void {
    const { counts } = this
    if (size === 1) return
    this.closeTile(size)
    if (picked) counts.keptCopies += picked.length - 1
    const library = entryOf(counts.libraries, best.libraryId, newLibrary)
    increment(library.setSizes, size)
    for (const [distance, joined] of this.joined) {
      const correction = entryOf(library.opticalCorrections, distance, newTally)
      increment(correction, size, -1)
      increment(correction, size - joined)
    }
    if (best.strand) {
      const byStrandB = entryOf(counts.duplexSizes, size - this.ofStrandB, newTally)
      increment(byStrandB, this.ofStrandB)
    }
    if (this.joined.size > 0) this.joined.clear()
    this.groups = []
    this.ofStrandB = 0
    this.offerAsLargest(size, best)
  }

  private closeTile(setSize: number): void {
    const distances = setSize < SMALLEST_HOTSPOT ? this.inSmallSets : this.inLargeSets
    this.tile.close(distances, (distance, joined, optical) => {
      const { pixels } = this.counts
      this.joined.set(distance, (this.joined.get(distance) ?? 0) + joined)
      increment(pixels.optical, distance, optical)
      if (setSize < SMALLEST_HOTSPOT) increment(pixels.joined, distance, joined)
      if (distance !== this.opticalDistance) return
      // The members of a tile share their pixel group, and so their read group.
      const group = this.readGroupOf(this.lastOnTile!)
      group.optical += optical
      if (setSize >= SMALLEST_HOTSPOT) increment(group.inLargeSets, setSize, -optical)
    })
  }

  private offerAsLargest(size: number, best: Candidate): void {
    const { largestSets } = this.counts
    const { libraryId, umi, order } = best
    const set = { size, order, libraryId, umi, key: '', name: '' }
    largestSets.add(set)
    // Spelling a key takes time, so it is done only for a set that has made the list.
    if (!largestSets.items.includes(set)) return
    set.key = best.key!.text
    set.name = JSON.parse(best.name) as string
  }

  private readGroupOf({ libraryId, readGroup }: Candidate): ReadGroupCounts {
    const { readGroups } = entryOf(this.counts.libraries, libraryId, newLibrary)
    return entryOf(readGroups, readGroup, newReadGroup)
  }
}

import type { Start } from '../engine/run/message.js'
import { hasMappedMate, isSecondaryOrSupplementary } from '../model/alignment.js'
import { Flag } from '../model/flags.js'
import type { Library } from '../model/header.js'
import type { Dropped } from '../model/lines.js'
import type { Stats } from '../model/stats.js'
import { kindOf, type Template } from '../model/template.js'

/** Records are counted by their flags, as Picard counts them. */
export class LibraryCounts {
  unmapped = 0
  secondaryOrSupplementary = 0
  unpairedReads = 0
  pairedReads = 0
  duplicateLoneReads = 0
  duplicatePairs = 0
  opticalPairs = 0
}

/** How many sets there are of each size. */
export class Histogram {
  private readonly counts: number[] = []

  add(size: number): void {
    this.counts[size] = this.at(size) + 1
  }

  at(size: number): number {
    return this.counts[size] ?? 0
  }

  /** In rising order. */
  get sizes(): number[] {
    return Object.keys(this.counts).map(Number)
  }
}

/** What pick-best counts. */
export class Counts {
  records = 0
  readonly allSets = new Histogram()
  readonly opticalSets = new Histogram()
  readonly nonOpticalSets = new Histogram()
  private readonly libraries: LibraryCounts[] = []
  private readonly kinds = { pair: 0, lone: 0, unmated: 0 }
  private duplicateRecords = 0
  private dropped: Dropped = { templates: 0, records: 0, unmated: 0 }

  constructor(
    readonly start: Start,
    private readonly keepsDuplicates: boolean,
    private readonly seeksOptical: boolean,
  ) {}

  of(libraryId: number): LibraryCounts {
    return (this.libraries[libraryId] ??= new LibraryCounts())
  }

  addTemplate(template: Template): void {
    const library = template.library!
    for (const { flag } of template.alignments) this.addRecord(library, flag)
    // A computed key would be slow here.
    const kind = kindOf(template)
    if (kind === 'pair') this.kinds.pair++
    else if (kind === 'lone') this.kinds.lone++
    else if (kind === 'unmated') this.kinds.unmated++
  }

  addRecord({ id }: Library, flag: number): void {
    const counts = this.of(id)
    this.records++
    if (flag & Flag.Unmapped) counts.unmapped++
    else if (isSecondaryOrSupplementary(flag)) counts.secondaryOrSupplementary++
    else if (hasMappedMate(flag)) counts.pairedReads++
    else counts.unpairedReads++
  }

  addDuplicate(libraryId: number, isPair: boolean): void {
    if (isPair) this.of(libraryId).duplicatePairs++
    else this.of(libraryId).duplicateLoneReads++
  }

  addPairSet(libraryId: number, size: number, optical: number): void {
    this.allSets.add(size)
    this.nonOpticalSets.add(size - optical)
    if (optical === 0) return
    this.opticalSets.add(optical + 1)
    this.of(libraryId).opticalPairs += optical
  }

  close(duplicateRecords: number, dropped: Dropped | undefined): void {
    this.duplicateRecords = duplicateRecords
    this.dropped = dropped ?? this.dropped
  }

  stats(): Stats {
    const { kinds, dropped, duplicateRecords, allSets } = this
    const sum = (name: keyof LibraryCounts): number =>
      this.libraries.reduce((total, counts) => total + counts[name], 0)
    const duplicatePairs = sum('duplicatePairs')
    const duplicateLoneReads = sum('duplicateLoneReads')
    return {
      records: this.records + dropped.records,
      recordsWritten: this.records - (this.keepsDuplicates ? 0 : duplicateRecords),
      pairs: kinds.pair,
      loneReads: kinds.lone,
      unmated: kinds.unmated + dropped.unmated,
      duplicatePairs,
      duplicateLoneReads,
      duplicateRecords,
      duplicateRate: (2 * duplicatePairs + duplicateLoneReads) / (2 * kinds.pair + kinds.lone) || 0,
      ...(this.seeksOptical && { opticalDuplicatePairs: sum('opticalPairs') }),
      droppedTemplates: dropped.templates,
      droppedRecords: dropped.records,
      setSizes: Object.fromEntries(allSets.sizes.map((size) => [size, allSets.at(size)])),
    }
  }
}

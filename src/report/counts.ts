import type { Start } from '../engine/run/message.js'
import type { SettledSet } from '../model/candidate.js'
import type { EndLine } from '../model/lines.js'
import type { Stats } from '../model/stats.js'
import { librarySizeOf } from './library-size.js'
import { TemplateCounts } from './template-counts.js'

/** How many sets there are of each size. */
export class Histogram {
  private readonly counts: number[] = []

  add(size: number, sets = 1): void {
    if (sets > 0) this.counts[size] = this.at(size) + sets
  }

  at(size: number): number {
    return this.counts[size] ?? 0
  }

  /** In rising order. */
  get sizes(): number[] {
    return Object.keys(this.counts).map(Number)
  }
}

/** What pick-best counts. Where sets are split, each molecule or optical cluster counts as a set. */
export class Counts {
  readonly templates = new TemplateCounts()
  /** By their number of pairs. */
  readonly allSets = new Histogram()
  readonly opticalSets = new Histogram()
  readonly nonOpticalSets = new Histogram()
  /** The members of the sets so far. */
  settled = 0
  /** Those of two or more, and those that input order decided. */
  sets = 0
  tiedSets = 0
  /** What has differed within any set. */
  differences = 0
  molecules = 0
  correctedUmis = 0
  private settledPairs = 0
  private duplicateRecords = 0
  private end: EndLine | undefined

  constructor(
    readonly start: Start,
    private readonly keepsDuplicates: boolean,
    private readonly seeksOptical: boolean,
  ) {}

  get records(): number {
    const kinds = ['unmapped', 'secondaryOrSupplementary', 'unpairedReads', 'pairedReads'] as const
    return kinds.reduce((sum, kind) => sum + this.templates.sum(kind), 0)
  }

  get members(): number {
    return this.templates.sum('inSets')
  }

  get hasReads(): boolean {
    return this.withReads > 0
  }

  get hasUmis(): boolean {
    return this.templates.sum('askedForUmi') > 0
  }

  /** Whether all templates have a `umi` field, or none. */
  get areAllAskedAlike(): boolean {
    return !this.hasUmis || this.templates.sum('askedForUmi') === this.withReads
  }

  get missingUmi(): number {
    return this.hasUmis ? this.withReads - this.templates.sum('withUmi') : 0
  }

  /** Whether the stream had its header and its end, which prove that it is all there. */
  get isComplete(): boolean {
    return this.start.line !== undefined && this.end !== undefined
  }

  /** Takes the counts of another thread, which may have met the unknown library first. */
  addTemplates(other: TemplateCounts): void {
    const { header } = this.start
    if (other.libraries.length > header.libraries.length) header.readGroup(undefined)
    this.templates.add(other)
  }

  addDuplicate(libraryId: number, isPair: boolean): void {
    if (isPair) this.templates.of(libraryId).duplicatePairs++
    else this.templates.of(libraryId).duplicateLoneReads++
  }

  addSet(set: SettledSet, optical: number): void {
    const { size, pairs } = set
    this.settled += size
    this.settledPairs += pairs
    if (size > 1) {
      this.sets++
      if (set.decidedBy === 'input order') this.tiedSets++
      this.differences |= set.differences
    }
    if (pairs === 0) return
    this.allSets.add(pairs)
    this.nonOpticalSets.add(pairs - optical)
    if (optical === 0) return
    this.opticalSets.add(optical + 1)
    this.templates.of(set.best.libraryId).opticalPairs += optical
  }

  /** A template that was in no settled set counts as a set of one. */
  close(duplicateRecords: number, end: EndLine | undefined): void {
    this.duplicateRecords = duplicateRecords
    this.end = end
    const singlePairs = this.templates.sum('pairs') - this.settledPairs
    for (const sets of [this.allSets, this.nonOpticalSets]) sets.add(1, singlePairs)
    this.molecules += this.members - this.settled
  }

  stats(): Stats {
    const { templates, duplicateRecords, allSets, records, molecules, correctedUmis, missingUmi } =
      this
    const dropped = this.end?.dropped ?? { templates: 0, records: 0, unmated: 0 }
    const [pairs, loneReads] = [templates.sum('pairs'), templates.sum('loneReads')]
    const duplicatePairs = templates.sum('duplicatePairs')
    const duplicateLoneReads = templates.sum('duplicateLoneReads')
    return {
      complete: this.isComplete,
      records: records + dropped.records,
      recordsWritten: records - (this.keepsDuplicates ? 0 : duplicateRecords),
      pairs,
      loneReads,
      unmated: templates.sum('unmated') + dropped.unmated,
      duplicatePairs,
      duplicateLoneReads,
      duplicateRecords,
      duplicateRate: (2 * duplicatePairs + duplicateLoneReads) / (2 * pairs + loneReads) || 0,
      ...(this.seeksOptical && { opticalDuplicatePairs: templates.sum('opticalPairs') }),
      estimatedLibrarySize:
        templates.libraries.reduce((sum, counts) => sum + (librarySizeOf(counts) ?? 0), 0) || null,
      sets: this.sets,
      tiedSets: this.tiedSets,
      missingKey: this.end?.missingKey ?? 0,
      ...(this.hasUmis && { molecules, correctedUmis, missingUmi }),
      droppedTemplates: dropped.templates,
      droppedRecords: dropped.records,
      setSizes: Object.fromEntries(allSets.sizes.map((size) => [size, allSets.at(size)])),
    }
  }

  private get withReads(): number {
    const { templates } = this
    return templates.sum('pairs') + templates.sum('loneReads') + templates.sum('unmated')
  }
}

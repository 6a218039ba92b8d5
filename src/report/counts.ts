import type { Candidate, RankedSet } from '../model/candidate.js'
import type { EndLine } from '../model/lines.js'
import type { Stats } from '../model/stats.js'
import type { Ending, StepContext } from '../model/step.js'
import type { Verdict } from '../model/verdict.js'
import { forecastOf } from './duplication/forecast.js'
import type { ForecastPoint } from './duplication/report.js'
import { mergeSizes } from './duplication/totals.js'
import { librarySizeOf } from './library-size.js'
import { increment, type Tally } from './tally.js'
import { TemplateCounts } from './template-counts.js'

const [F1R2, F2R1] = [1, 2]

/** The counts of sets. Where sets are split, each molecule or optical cluster counts as one. */
class SetCounts {
  /** These three count sets by their number of pairs, as Picard's histogram does. */
  readonly allSets: Tally = {}
  readonly opticalSets: Tally = {}
  readonly nonOpticalSets: Tally = {}
  /** Counts sets by their number of lone reads. */
  readonly loneSets: Tally = {}
  /** The sets of two or more templates, and those of them that the input's order decided. */
  sets = 0
  tiedSets = 0
  /** The sets by their `Differs` bits, which say which scores and tie-breaks differed in them. */
  readonly byDifferences: Tally = {}
  /** The templates that were split by their UMIs, and the molecules that they formed. */
  splitByUmi = 0
  molecules = 0
  correctedUmis = 0
  /** The molecules that hold pairs of both orientations, F1R2 and F2R1, without a duplex UMI. */
  moleculesOfBothOrientations = 0
  /** The templates of the sets that are counted here. Most sets of one template are not. */
  pairs = 0
  loneReads = 0
}

/** What pick-best counts. */
export class Counts {
  readonly templates: TemplateCounts
  readonly ofSets = new SetCounts()
  private opticalInSet = 0
  private keptInSet = 0
  /** The molecule of the last pair, and a bit for each orientation seen in that molecule. */
  private molecule = -1
  private orientations = 0
  private duplicateRecords = 0
  private omittedRecords = 0
  private moreStats: Partial<Stats> = {}
  private end: EndLine | undefined

  constructor(
    readonly context: StepContext,
    private readonly seeksOptical: boolean,
  ) {
    this.templates = new TemplateCounts(context.header.libraries)
  }

  get hasReads(): boolean {
    return this.withReads > 0
  }

  get hasUmis(): boolean {
    return this.templates.sum('askedForUmi') > 0
  }

  get missingUmi(): number {
    return this.hasUmis ? this.withReads - this.templates.sum('withUmi') : 0
  }

  /** Whether the stream had its header and its end, and was made from the whole input. */
  get isComplete(): boolean {
    return (
      this.context.headerLine !== undefined && this.end !== undefined && this.end.complete !== false
    )
  }

  addVerdict(member: Candidate, { isDuplicate, isOptical, molecule }: Verdict): void {
    const { kind, libraryId, isReversed, strand } = member
    if (kind === 'pair' && !strand) this.addOrientation(molecule, isReversed)
    const library = this.templates.libraries[libraryId]
    if (!isDuplicate) {
      if (kind === 'pair' && this.keptInSet++ > 0) library.keptCopies++
      return
    }
    if (kind === 'pair') library.duplicatePairs++
    else library.duplicateLoneReads++
    if (kind === 'pair' && isOptical) this.opticalInSet++
  }

  /** Must be called after `addVerdict` for the set's members. */
  addSet(set: RankedSet): void {
    const { size, pairs } = set
    const optical = this.opticalInSet
    this.opticalInSet = this.keptInSet = 0
    this.ofSets.pairs += pairs
    this.ofSets.loneReads += size - pairs
    if (size > pairs) increment(this.ofSets.loneSets, size - pairs)
    if (size > 1) {
      this.ofSets.sets++
      if (set.decidedBy === 'input order') this.ofSets.tiedSets++
      increment(this.ofSets.byDifferences, set.differences)
    }
    if (pairs === 0) return
    increment(this.ofSets.allSets, pairs)
    increment(this.ofSets.nonOpticalSets, pairs - optical)
    if (optical === 0) return
    increment(this.ofSets.opticalSets, optical + 1)
    this.templates.libraries[set.best.libraryId].opticalPairs += optical
  }

  /**
   * Completes the counts. Most templates without a rival never reach `addSet`, and are added here
   * as sets of one.
   */
  close({ duplicateRecords, omittedRecords, moreStats, endLine }: Ending): void {
    this.duplicateRecords = duplicateRecords
    this.omittedRecords = omittedRecords
    this.moreStats = moreStats
    this.end = endLine
    const singlePairs = this.templates.sum('pairs') - this.ofSets.pairs
    for (const sets of [this.ofSets.allSets, this.ofSets.nonOpticalSets]) {
      increment(sets, 1, singlePairs)
    }
    increment(this.ofSets.loneSets, 1, this.templates.sum('loneReads') - this.ofSets.loneReads)
    this.ofSets.molecules += this.templates.sum('inSetsWithUmi') - this.ofSets.splitByUmi
  }

  /** Whether `forecast` leaves out the optical copies of most templates. */
  get knowsOptical(): boolean {
    const { templates } = this
    const hasPixels = this.seeksOptical && templates.nameWithoutPixel === undefined
    return hasPixels && templates.sum('pairs') > templates.sum('loneReads')
  }

  /** The forecast for all libraries together. A template with no key or UMI is no molecule. */
  forecast(): ForecastPoint[] {
    const { nonOpticalSets, loneSets } = this.ofSets
    const inNoSet = { 1: -this.templates.sum('inNoSet') }
    return forecastOf(mergeSizes([nonOpticalSets, loneSets, inNoSet]))
  }

  stats(): Stats {
    const { templates, duplicateRecords, missingUmi } = this
    const { allSets, molecules, correctedUmis } = this.ofSets
    const records = templates.sum('records')
    const dropped = this.end?.dropped ?? { templates: 0, records: 0, unmated: 0 }
    const [pairs, loneReads] = [templates.sum('pairs'), templates.sum('loneReads')]
    const duplicatePairs = templates.sum('duplicatePairs')
    const duplicateLoneReads = templates.sum('duplicateLoneReads')
    return {
      complete: this.isComplete,
      records: records + dropped.records,
      recordsWritten: records - this.omittedRecords,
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
      sets: this.ofSets.sets,
      tiedSets: this.ofSets.tiedSets,
      missingKey: this.end?.missingKey ?? 0,
      ...(this.hasUmis && { molecules, correctedUmis, missingUmi }),
      droppedTemplates: dropped.templates,
      droppedRecords: dropped.records,
      droppedBy: this.end?.droppedBy ?? {},
      setSizes: allSets,
      loneSetSizes: this.ofSets.loneSets,
      ...this.moreStats,
    }
  }

  /**
   * Orientations are tracked per molecule and not per set, since --only-optical makes several sets
   * of one molecule.
   */
  private addOrientation(molecule: number, isReversed: boolean): void {
    const before = molecule === this.molecule ? this.orientations : 0
    this.molecule = molecule
    this.orientations = before | (isReversed ? F2R1 : F1R2)
    if (this.orientations === (F1R2 | F2R1) && before !== this.orientations) {
      this.ofSets.moleculesOfBothOrientations++
    }
  }

  private get withReads(): number {
    const { templates } = this
    return templates.sum('pairs') + templates.sum('loneReads') + templates.sum('unmated')
  }
}

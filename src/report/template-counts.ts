// The counts of records and templates, for each library.
import { hasMappedMate, isSecondaryOrSupplementary } from '../model/alignment.js'
import type { Candidate } from '../model/candidate.js'
import { Flag } from '../model/flags.js'
import type { Library } from '../model/header.js'
import { isInSet, kindOf, type Template } from '../model/template.js'

export class LibraryCounts {
  // Records, by their flags, as Picard counts them.
  unmapped = 0
  secondaryOrSupplementary = 0
  unpairedReads = 0
  pairedReads = 0
  // Templates.
  pairs = 0
  loneReads = 0
  unmated = 0
  /** The pairs and lone reads that lack a key or a UMI. */
  inNoSet = 0
  /**
   * The templates in which dedup-key looked for a UMI, those that had one, and those that had one
   * and are in a set.
   */
  askedForUmi = 0
  withUmi = 0
  inSetsWithUmi = 0
  /** The templates whose line already had a score. */
  scoredBefore = 0
  // Verdicts.
  duplicateLoneReads = 0
  duplicatePairs = 0
  opticalPairs = 0
  /** The pairs that a pick kept beyond the first of their set. */
  keptCopies = 0

  constructor(readonly name: string) {}

  get records(): number {
    return this.unmapped + this.secondaryOrSupplementary + this.unpairedReads + this.pairedReads
  }
}

export class TemplateCounts {
  /** By the id of the library. An edited line may name one that the header lacks. */
  readonly libraries: LibraryCounts[]
  /** One of the names that gave no tile, x and y. */
  nameWithoutPixel: string | undefined = undefined

  constructor(libraries: readonly Library[]) {
    this.libraries = libraries.map(({ name }) => new LibraryCounts(name))
  }

  addTemplate(template: Template, candidate: Candidate | undefined): void {
    const { primaries, umi } = template
    const kind = candidate?.kind ?? kindOf(template)
    const counts = this.of(template.library!)
    for (let i = 0; i < primaries.length; i++) {
      // A lone read counts as unpaired even if its flag claims a mapped mate (rule 7).
      addFlag(counts, primaries[i].flag | (kind === 'lone' ? Flag.MateUnmapped : 0))
    }
    if (kind === 'readless') return
    if (kind === 'pair') counts.pairs++
    else if (kind === 'lone') counts.loneReads++
    else counts.unmated++
    if (kind !== 'unmated' && !(candidate && isInSet(template, kind))) counts.inNoSet++
    if (umi !== undefined) counts.askedForUmi++
    if (umi) counts.withUmi++
    if (umi && candidate && isInSet(template, kind)) counts.inSetsWithUmi++
    if (template.hasScore) counts.scoredBefore++
  }

  addRecord(library: Library, flag: number): void {
    addFlag(this.of(library), flag)
  }

  sum(name: Exclude<keyof LibraryCounts, 'name'>): number {
    return this.libraries.reduce((total, counts) => total + counts[name], 0)
  }

  private of({ id, name }: Library): LibraryCounts {
    return (this.libraries[id] ??= new LibraryCounts(name))
  }
}

function addFlag(counts: LibraryCounts, flag: number): void {
  if (flag & Flag.Unmapped) counts.unmapped++
  else if (isSecondaryOrSupplementary(flag)) counts.secondaryOrSupplementary++
  else if (hasMappedMate(flag)) counts.pairedReads++
  else counts.unpairedReads++
}

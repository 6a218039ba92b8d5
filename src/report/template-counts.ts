// What is counted of templates as they come. Counts from several threads add up.
import { hasMappedMate, isSecondaryOrSupplementary } from '../model/alignment.js'
import { Flag } from '../model/flags.js'
import type { Library } from '../model/header.js'
import type { Kind, Template } from '../model/template.js'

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
  inSets = 0
  /** With reads, and for which somebody looked for a UMI; with one; with a score from earlier. */
  askedForUmi = 0
  withUmi = 0
  scoredBefore = 0
  // Verdicts.
  duplicateLoneReads = 0
  duplicatePairs = 0
  opticalPairs = 0
}

export class TemplateCounts {
  readonly libraries: LibraryCounts[] = []
  /** One of the names that gave no tile, x and y. */
  nameWithoutPixel: string | undefined = undefined

  of(libraryId: number): LibraryCounts {
    return (this.libraries[libraryId] ??= new LibraryCounts())
  }

  addTemplate(template: Template, kind: Kind, isInSet: boolean): void {
    const { alignments, umi } = template
    const counts = this.of(template.library!.id)
    for (let i = 0; i < alignments.length; i++) addFlag(counts, alignments[i].flag)
    if (kind === 'readless') return
    if (kind === 'pair') counts.pairs++
    else if (kind === 'lone') counts.loneReads++
    else counts.unmated++
    if (isInSet) counts.inSets++
    if (umi !== undefined) counts.askedForUmi++
    if (umi) counts.withUmi++
    if (template.hasScore) counts.scoredBefore++
  }

  addRecord({ id }: Library, flag: number): void {
    addFlag(this.of(id), flag)
  }

  /** `other` may have crossed from another thread, and lost its methods. */
  add(other: TemplateCounts): void {
    other.libraries.forEach((counts, id) => {
      const own = this.of(id)
      for (const name of Object.keys(own) as (keyof LibraryCounts)[]) own[name] += counts[name]
    })
    this.nameWithoutPixel ??= other.nameWithoutPixel
  }

  sum(name: keyof LibraryCounts): number {
    return this.libraries.reduce((total, counts) => total + counts[name], 0)
  }
}

function addFlag(counts: LibraryCounts, flag: number): void {
  if (flag & Flag.Unmapped) counts.unmapped++
  else if (isSecondaryOrSupplementary(flag)) counts.secondaryOrSupplementary++
  else if (hasMappedMate(flag)) counts.pairedReads++
  else counts.unpairedReads++
}

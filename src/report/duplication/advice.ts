// Each piece of advice is given only where the effect is both large and beyond chance.
import { DedupKey, type End } from '../../model/key.js'
import { counted, grouped, sum } from '../../util/numbers.js'
import { shellLine } from '../../util/shell.js'
import { atTwiceTheDepth } from './forecast.js'
import { REPORTED_DISTANCES } from './pixel-distances.js'
import type { DoubledDepth, DuplicateRate, Finding, Measurements } from './report.js'
import { highest, moleculesOf, percent, rateOf, roughly, totalOf } from './totals.js'

/** A cause is worth advice if it accounts for this share of the duplicates. */
const NOTABLE_SHARE = 0.02
/** A library is nearly exhausted if twice the reads would add less than this share of molecules. */
const SATURATED_GAIN = 0.1
/** The length of the interval that is suggested for leaving out a pile of reads. */
const PILE_BASES = 100
const ORGANELLE = /^(chr)?(MT?|C|Pt)$/i

type Advice = Omit<Finding, 'kind'> | undefined

export function adviceOf(report: Measurements): Finding[] {
  return [opticalDistance, hotspot, unevenReadGroups, duplexUmi, saturated].flatMap((advise) => {
    const advice = advise(report)
    return advice ? [{ ...advice, kind: 'advice' }] : []
  })
}

/** Whether a count is at least three times what chance gives, and too large to be a fluke. */
function isBeyondChance(count: number, byChance: number): boolean {
  return count >= 3 * byChance + 10
}

/** The widest distance that still finds many more copies than the one before it, if any does. */
export function betterDistance(report: Measurements): number | undefined {
  const { opticalDistance: current, distanceBins, libraries } = report
  const { duplicates } = totalOf(libraries)
  const between = (from: number, to: number): [copies: number, byChance: number] => {
    const bins = distanceBins.filter((bin) => bin.from >= from && bin.to <= to)
    return [sum(bins, (bin) => bin.copies), sum(bins, (bin) => bin.byChance)]
  }
  const wider = REPORTED_DISTANCES.filter((distance) => distance > current)
  return wider.findLast((distance, i) => {
    const [copies, byChance] = between(wider[i - 1] ?? current, distance)
    return copies >= NOTABLE_SHARE * duplicates && isBeyondChance(copies, byChance)
  })
}

function opticalDistance(report: Measurements): Advice {
  const best = betterDistance(report)
  if (best === undefined) return undefined
  const { opticalDistance: current, pixelDistances, libraries } = report
  const found = pixelDistances.find(({ distance }) => distance === best)!.optical!
  const option = `--optical-distance ${best}`
  return {
    id: 'optical-distance',
    text: `Many more copies lie close together on the flow cell than chance explains. A distance of ${grouped(best)} pixels finds ${counted(found, 'optical duplicate')}, where ${grouped(current)} found ${grouped(totalOf(libraries).optical)}. Such copies come from the sequencer, and not from the library. Run again with ${option}.`,
    option,
  }
}

/** Names the largest pile of reads, and a reference with a far higher rate than the others. */
function hotspot({ libraries, hotspots, references }: Measurements): Advice {
  const total = totalOf(libraries)
  const largest = hotspots.find(
    ({ size, library }) => size >= libraries.find(({ name }) => name === library)!.hotspotSize,
  )
  const sentences = []
  const hasPiles =
    largest && Math.max(largest.size, total.inHotspots) >= NOTABLE_SHARE * total.duplicates
  const end = hasPiles ? DedupKey.parse(largest.key).ends.at(0) : undefined
  if (hasPiles) {
    const place = end
      ? `at position ${grouped(end.fivePrime)} of reference ${end.reference}`
      : `with the key ${largest.key}`
    sentences.push(
      `Reads pile up in places: the largest set, ${place}, has ${counted(largest.size, 'template')}.`,
    )
  }
  const reference = outlier(references, total, 0.2, (row) => row.templates < 0.9 * total.templates)
  if (reference) {
    sentences.push(
      `The rate on ${reference.name} is ${percent(rateOf(reference))}, against ${percent(rateOf(without(reference, total)))} elsewhere, and it has ${percent(reference.duplicates / total.duplicates)} of all duplicates.`,
    )
  }
  if (sentences.length === 0) return undefined
  // Leaving out a whole reference is sound advice only where few molecules go with it.
  const isMinor = ({ name, templates, duplicates }: DuplicateRate): boolean =>
    ORGANELLE.test(name) || templates - duplicates < 0.02 * (total.templates - total.duplicates)
  const dropsReference = reference && isMinor(reference)
  const option = dropsReference
    ? shellLine(['--filter', `references,exclude=${literalPattern(reference.name)}`])
    : '--filter regions,exclude=FILE.bed'
  sentences.push(`If you do not need those reads, leave them out with ${option}.`)
  if (end && !dropsReference) {
    sentences.push(`For the largest set, put the line "${bedLineOf(end)}" in that file.`)
  }
  return { id: 'hotspot', text: sentences.join(' '), option }
}

/** The interval reaches into the reads, since the base at their 5' end may be clipped. */
function bedLineOf({ reference, fivePrime, strand }: End): string {
  const start = Math.max(0, strand === '+' ? fivePrime - 1 : fivePrime - PILE_BASES)
  return `${reference} ${start} ${start + PILE_BASES}`
}

function unevenReadGroups({ readGroups, libraries }: Measurements): Advice {
  const total = totalOf(libraries)
  const allWithCopies = sum(readGroups, ({ withCopies }) => withCopies)
  // A read group also has more duplicates if its reads merely score lower, or lose the ties.
  const group = outlier(
    readGroups,
    total,
    0.05,
    ({ withCopies, templates }) =>
      withCopies / templates > (allWithCopies - withCopies) / (total.templates - templates) + 0.05,
  )
  if (!group) return undefined
  const others = without(group, total)
  const opticalExcess =
    group.optical / group.templates - (total.optical - group.optical) / others.templates
  const cause =
    opticalExcess > (rateOf(group) - rateOf(others)) / 2
      ? 'Most of the excess is optical, so check how that lane was loaded.'
      : libraries.length > 1
        ? `Check how its library, ${group.library}, was prepared, and whether it was sequenced deeper.`
        : 'Check how that lane was loaded, and that its reads were not included twice.'
  return {
    id: 'uneven-read-groups',
    text: `Read group ${group.name} has a duplicate rate of ${percent(rateOf(group))}, against ${percent(rateOf(others))} in the rest. ${cause}`,
  }
}

function duplexUmi({ swappedUmis, libraries }: Measurements): Advice {
  if (!swappedUmis) return undefined
  const { oppositeStrands, sameStrand } = swappedUmis
  const molecules = sum(libraries, ({ setSizes }) => moleculesOf(setSizes))
  if (oppositeStrands < 0.005 * molecules) return undefined
  if (!isBeyondChance(oppositeStrands, sameStrand)) return undefined
  return {
    id: 'duplex-umi',
    text: `The UMIs look like duplex ones, but were not read so. ${roughly(oppositeStrands)} molecules were counted twice, once for each strand, with the halves of the UMI swapped. Add duplex=true to --umi, as in --umi RX,duplex=true.`,
    option: '--umi RX,duplex=true',
  }
}

function saturated(report: Measurements): Advice {
  const { libraries, twiceTheDepth } = report
  const isExhausted = (doubled: DoubledDepth | undefined): boolean =>
    doubled !== undefined && doubled.added < SATURATED_GAIN * doubled.molecules
  // Optical copies that were missed make a library look more exhausted than it is.
  const distance = betterDistance(report)
  if (distance !== undefined && !isExhausted(twiceTheDepth[distance])) return undefined
  const exhausted = libraries.filter(({ forecast }) => isExhausted(atTwiceTheDepth([forecast])))
  const doubled = atTwiceTheDepth(exhausted.map(({ forecast }) => forecast))
  if (!doubled) return undefined
  const names = exhausted.slice(0, 5).map(({ name }) => name)
  const more = exhausted.length > names.length ? ` and ${exhausted.length - names.length} more` : ''
  const subject =
    exhausted.length > 1
      ? `The libraries ${names.join(', ')}${more} are`
      : `The library ${libraries.length > 1 ? `${names[0]} ` : ''}is`
  return {
    id: 'saturated',
    text: `${subject} nearly exhausted: twice the reads would add only ${percent(doubled.added / doubled.molecules)} to the molecules. For more molecules, prepare a new library from more material.`,
  }
}

/** Of the rows whose rate is far above that of all others together, the one with most duplicates. */
function outlier<Row extends DuplicateRate>(
  rows: readonly Row[],
  total: DuplicateRate,
  leastExcess: number,
  isEligible: (row: Row) => boolean,
): Row | undefined {
  const outliers = rows.filter((row) => {
    if (row.duplicates < Math.max(50, NOTABLE_SHARE * total.duplicates)) return false
    const others = without(row, total)
    const excess = rateOf(row) - rateOf(others)
    const variance =
      rateOf(total) * (1 - rateOf(total)) * (1 / row.templates + 1 / others.templates)
    const isLarge = excess >= Math.max(leastExcess, rateOf(others) / 5)
    return isLarge && excess >= 5 * Math.sqrt(variance) && isEligible(row)
  })
  return highest(outliers, 1, ({ duplicates }) => duplicates).at(0)
}

function without(row: DuplicateRate, total: DuplicateRate): DuplicateRate {
  return {
    name: '',
    templates: total.templates - row.templates,
    duplicates: total.duplicates - row.duplicates,
  }
}

/** A pattern that matches only this name. A plain comma would end the plugin's option. */
function literalPattern(name: string): string {
  return name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll(',', '\\x2c')
}

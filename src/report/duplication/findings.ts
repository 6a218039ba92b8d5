// The sentences at the top of the report: the answer, then advice, then what it cannot tell.
import { counted, grouped, sum } from '../../util/numbers.js'
import { adviceOf, betterDistance } from './advice.js'
import { atTwiceTheDepth, FEWEST_SETS_WITH_COPIES } from './forecast.js'
import type { Finding, Measurements } from './report.js'
import {
  inSets,
  moleculesOf,
  otherDuplicates,
  percent,
  rateOf,
  roughly,
  templatesBeforeFilters,
  totalOf,
} from './totals.js'

/** By id, the text of each finding that applies. */
type Texts = Record<string, string | false | undefined>

/** A filter, pick or collapse is mentioned if it affects this share of the templates or molecules. */
const LARGE_SHARE = 0.05

const SUGGESTED_OPTIONS: Record<string, string> = { 'no-pixels': '--pixel-pattern' }

const PARTIAL =
  'Only a part of the input was read, or its end is missing. All numbers describe that part alone, and the whole file may have a very different duplicate rate.'
const EMPTY =
  'No mapped pair or single read was left to compare, so there is no duplicate rate and no forecast.'

export function findingsOf(report: Measurements): Finding[] {
  const isEmpty = report.libraries.length === 0
  const first = listed('limit', { partial: !report.complete && PARTIAL, empty: isEmpty && EMPTY })
  if (isEmpty) return [...first, ...listed('answer', optionEffectsOf(report))]
  const answer = listed('answer', answerOf(report))
  return [...first, ...answer, ...adviceOf(report), ...listed('limit', limitsOf(report))]
}

function listed(kind: Finding['kind'], texts: Texts): Finding[] {
  return Object.entries(texts).flatMap(([id, text]) =>
    text ? { id, kind, text, option: SUGGESTED_OPTIONS[id] } : [],
  )
}

/** Whether the run could tell optical duplicates from others. */
export function knowsOptical({ opticalDistance, withoutPixel, libraries }: Measurements): boolean {
  return opticalDistance > 0 && withoutPixel < inSets(libraries)
}

function answerOf(report: Measurements): Texts {
  const total = totalOf(report.libraries)
  const { templates, duplicates } = total
  const all = `${counted(templates, 'template')} (read pairs or single reads)`
  return {
    rate:
      duplicates === 0
        ? `There are no duplicates among ${all}.`
        : `The duplicate rate is ${percent(rateOf(total))}: ${grouped(duplicates)} of ${all}.`,
    ...optionEffectsOf(report),
    causes: duplicates > 0 && causesOf(report),
    forecast: gainOf(report),
  }
}

function gainOf(report: Measurements): string | undefined {
  const doubled = atTwiceTheDepth(report.libraries.map(({ forecast }) => forecast))
  if (!doubled) return undefined
  const { molecules, added } = doubled
  const distance = betterDistance(report)
  const corrected = distance === undefined ? undefined : report.twiceTheDepth[distance]
  const correction = corrected
    ? ` With a wider distance it is about ${roughly(corrected.added)}, or ${percent(corrected.added / corrected.molecules)}.`
    : ''
  return `Twice the reads would bring about ${roughly(added)} new molecules, ${percent(added / molecules)} more than today's ${grouped(molecules)}.${distance === undefined ? '' : ` That is too low, since many optical copies were missed.${correction}`}`
}

/** One sentence for each cause that has duplicates, and then one for the causes that have none. */
function causesOf(report: Measurements): string {
  const total = totalOf(report.libraries)
  const { duplicates, optical, inHotspots } = total
  const other = otherDuplicates(total)
  const isOpticalKnown = knowsOptical(report)
  const mayHideOptical = !isOpticalKnown || betterDistance(report) !== undefined
  const share = (part: number): string =>
    part === duplicates
      ? 'All the duplicates'
      : `${percent(part / duplicates)} of the duplicates (${grouped(part)})`
  const absent = [
    isOpticalKnown && optical === 0 && 'optical duplicates',
    inHotspots === 0 && 'hotspots',
  ].filter(Boolean)
  return [
    optical > 0 &&
      `${share(optical)} are optical: the sequencer made them, within ${counted(report.opticalDistance, 'pixel')} of another copy.`,
    inHotspots > 0 && `${share(inHotspots)} come from hotspots, where very many reads pile up.`,
    other > 0 &&
      `${share(other)} are copies from PCR, or fragments that share their ends by chance${mayHideOptical ? ', or optical copies that were missed' : ''}.`,
    absent.length > 0 && `No ${absent.join(' or ')} were found.`,
  ]
    .filter(Boolean)
    .join(' ')
}

function limitsOf(report: Measurements): Texts {
  const { libraries, withoutPixel, opticalDistance, onlyOptical, stats } = report
  const { templates, duplicates } = totalOf(libraries)
  const unknown = libraries.filter(({ forecast }) => !atTwiceTheDepth([forecast]))
  const where =
    unknown.length === libraries.length
      ? 'There is no forecast of what more reads would bring'
      : `The forecast leaves out ${unknown.length} of the ${libraries.length} libraries`
  const whose =
    withoutPixel === inSets(libraries)
      ? 'The read names'
      : `The names of ${counted(withoutPixel, 'template')}`
  const inNoSet = sum(libraries, (library) => library.inNoSet)
  const molecules = sum(libraries, ({ setSizes }) => moleculesOf(setSizes))
  const survivors = inSets(libraries) - duplicates - report.keptCopies
  const withoutSurvivor = molecules - survivors
  return {
    'no-forecast': onlyOptical
      ? 'The run treated only optical copies as duplicates, so it cannot tell how many molecules the library has, or what more reads would bring.'
      : unknown.length > 0 &&
        `${where}: it needs ${FEWEST_SETS_WITH_COPIES} molecules of a library that were read more than once, not counting optical copies.`,
    'no-pixels':
      withoutPixel > 0 &&
      `${whose} give no position on the flow cell, so their optical duplicates cannot be told from others. If there are many, the forecast is too low. If the names do hold tile, x and y, say where with --pixel-pattern.`,
    'no-optical':
      opticalDistance === 0 &&
      'The optical distance was 0, so no duplicate counts as optical. If there are many, the forecast is too low.',
    'no-set':
      inNoSet > 0 &&
      `${counted(inNoSet, 'template')} (${percent(inNoSet / templates)}) had no UMI or key. Such templates are never duplicates, which lowers the rate, and they do not count as molecules.`,
    'lone-reads':
      withoutSurvivor > 0.02 * molecules &&
      `Single reads that share an end with a pair are duplicates, but may be of another molecule. They count for ${grouped(withoutSurvivor)} of the ${counted(molecules, 'molecule')}.`,
    unmated:
      stats.unmated > 0.01 * templates &&
      `The report leaves out ${counted(stats.unmated, 'read')} whose mates are missing from the input.`,
  }
}

/** How the run's own options changed its numbers or its output. */
function optionEffectsOf({ tolerance, keptCopies, libraries, stats }: Measurements): Texts {
  const { joinedSets = 0, collapsedSets = 0, droppedSets = 0 } = stats
  const isLarge = (part: number, whole: number): boolean => part > 0 && part >= LARGE_SHARE * whole
  const joins =
    joinedSets > 0
      ? `That joined ${counted(joinedSets, 'set')} to a near one, so the rate is higher than with exact positions.`
      : 'That joined no sets.'
  const filtered = sum(Object.values(stats.droppedBy), (count) => count)
  const input = templatesBeforeFilters(stats)
  const { templates, duplicates } = totalOf(libraries)
  const molecules = collapsedSets + droppedSets
  return {
    tolerance:
      tolerance > 0 &&
      `With --tolerance ${tolerance}, reads count as copies even if their ends differ by up to ${counted(tolerance, 'base')}. ${joins}`,
    filters:
      isLarge(filtered, input) &&
      `Filters left out ${grouped(filtered)} of the input's ${counted(input, 'template')} (${percent(filtered / input)}). The other numbers describe only those that passed.`,
    // A pick keeps at least one template of each set, so it never loses a molecule.
    pick:
      isLarge(keptCopies, templates) &&
      `The pick kept ${counted(keptCopies, 'extra template')} in sets with copies. With one survivor for each set, the rate would be ${percent((duplicates + keptCopies) / templates)}.`,
    collapse:
      isLarge(droppedSets, molecules) &&
      `The collapse left ${grouped(droppedSets)} of ${counted(molecules, 'molecule')} (${percent(droppedSets / molecules)}) out of the output, and kept ${grouped(collapsedSets)}. The rate and the forecast still count them all.`,
  }
}

// The sentences at the top of the report: the answer, then advice, then what it cannot tell.
import { counted, grouped } from '../../util/numbers.js'
import { adviceOf, betterDistance } from './advice.js'
import { atTwiceTheDepth, FEWEST_SETS_WITH_COPIES } from './forecast.js'
import { optionEffectsOf } from './option-effects.js'
import type { Finding, Measurements } from './report.js'
import {
  inSets,
  moleculesOf,
  otherDuplicates,
  percent,
  rateOf,
  roughly,
  sum,
  totalOf,
} from './totals.js'

export function findingsOf(report: Measurements): Finding[] {
  const partial = limit(
    'partial',
    'Only a part of the input was read, or its end is missing. All numbers describe that part alone, and the whole file may have a very different duplicate rate.',
  )
  const empty = limit(
    'empty',
    'No mapped pair or single read was left to compare, so there is no duplicate rate and no forecast.',
  )
  return [
    ...(report.complete ? [] : [partial]),
    ...(report.libraries.length === 0
      ? [empty, ...optionEffectsOf(report)]
      : [...answerOf(report), ...adviceOf(report), ...limitsOf(report)]),
  ]
}

/** Whether the run could tell optical duplicates from others. */
export function knowsOptical({ opticalDistance, withoutPixel, libraries }: Measurements): boolean {
  return opticalDistance > 0 && withoutPixel < inSets(libraries)
}

function* answerOf(report: Measurements): Generator<Finding> {
  const { libraries } = report
  const distance = betterDistance(report)
  const total = totalOf(libraries)
  const { templates, duplicates } = total
  const all = `${counted(templates, 'template')} (read pairs or single reads)`
  yield answer(
    'rate',
    duplicates === 0
      ? `There are no duplicates among ${all}.`
      : `The duplicate rate is ${percent(rateOf(total))}: ${grouped(duplicates)} of ${all}.`,
  )
  yield* optionEffectsOf(report)
  if (duplicates > 0) yield answer('causes', causesOf(report))
  const doubled = atTwiceTheDepth(libraries.map(({ forecast }) => forecast))
  if (doubled) {
    const { molecules, added } = doubled
    const corrected = distance === undefined ? undefined : report.twiceTheDepth[distance]
    const correction = corrected
      ? ` With a wider distance it is about ${roughly(corrected.added)}, or ${percent(corrected.added / corrected.molecules)}.`
      : ''
    yield answer(
      'forecast',
      `Twice the reads would bring about ${roughly(added)} new molecules, ${percent(added / molecules)} more than today's ${grouped(molecules)}.${distance === undefined ? '' : ` That is too low, since many optical copies were missed.${correction}`}`,
    )
  }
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

function* limitsOf(report: Measurements): Generator<Finding> {
  const { libraries, withoutPixel, opticalDistance, onlyOptical, stats } = report
  const { templates } = totalOf(libraries)
  const unknown = libraries.filter(({ forecast }) => !atTwiceTheDepth([forecast]))
  if (onlyOptical) {
    yield limit(
      'no-forecast',
      'The run treated only optical copies as duplicates, so it cannot tell how many molecules the library has, or what more reads would bring.',
    )
  } else if (unknown.length > 0) {
    const where =
      unknown.length === libraries.length
        ? 'There is no forecast of what more reads would bring'
        : `The forecast leaves out ${unknown.length} of the ${libraries.length} libraries`
    yield limit(
      'no-forecast',
      `${where}: it needs ${FEWEST_SETS_WITH_COPIES} molecules of a library that were read more than once, not counting optical copies.`,
    )
  }
  if (withoutPixel > 0) {
    const whose =
      withoutPixel === inSets(libraries)
        ? 'The read names'
        : `The names of ${counted(withoutPixel, 'template')}`
    yield {
      ...limit(
        'no-pixels',
        `${whose} give no position on the flow cell, so their optical duplicates cannot be told from others. If there are many, the forecast is too low. If the names do hold tile, x and y, say where with --pixel-pattern.`,
      ),
      option: '--pixel-pattern',
    }
  }
  if (opticalDistance === 0) {
    yield limit(
      'no-optical',
      'The optical distance was 0, so no duplicate counts as optical. If there are many, the forecast is too low.',
    )
  }
  const inNoSet = sum(libraries, (library) => library.inNoSet)
  if (inNoSet > 0) {
    yield limit(
      'no-set',
      `${counted(inNoSet, 'template')} (${percent(inNoSet / templates)}) had no UMI or key. Such templates are never duplicates, which lowers the rate, and they do not count as molecules.`,
    )
  }
  const molecules = sum(libraries, ({ setSizes }) => moleculesOf(setSizes))
  const survivors = inSets(libraries) - totalOf(libraries).duplicates - report.keptCopies
  const withoutSurvivor = molecules - survivors
  if (withoutSurvivor > 0.02 * molecules) {
    yield limit(
      'lone-reads',
      `Single reads that share an end with a pair are duplicates, but may be of another molecule. They count for ${grouped(withoutSurvivor)} of the ${counted(molecules, 'molecule')}.`,
    )
  }
  if (stats.unmated > 0.01 * templates) {
    yield limit(
      'unmated',
      `The report leaves out ${counted(stats.unmated, 'read')} whose mates are missing from the input.`,
    )
  }
}

const answer = (id: string, text: string): Finding => ({ id, kind: 'answer', text })
const limit = (id: string, text: string): Finding => ({ id, kind: 'limit', text })

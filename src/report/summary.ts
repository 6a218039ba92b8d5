import type { Stats } from '../model/stats.js'
import { counted, grouped } from '../util/numbers.js'
import { withoutControls } from '../util/text.js'
import { atTwiceTheDepth } from './duplication/forecast.js'
import type { ForecastPoint } from './duplication/report.js'
import { percent, roughly, templatesBeforeFilters } from './duplication/totals.js'

const BAR_LENGTH = 30

/** The smallest set size of each row of the histogram. */
const BINS = [1, 2, 3, 4, 5, 10, 100, 1000]

/** A forecast is not a field of the stats, since --report improves it and must not change those. */
const forecastLines = new WeakMap<Stats, string>()

/**
 * Makes the summary of these stats give the yield at twice the depth, if the libraries' forecasts
 * reach that far. `isWithoutOptical` says that optical copies were found and left out of them.
 */
export function attachForecast(
  stats: Stats,
  forecasts: ForecastPoint[][],
  isWithoutOptical: boolean,
): void {
  const doubled = atTwiceTheDepth(forecasts)
  if (!doubled || !stats.complete) return
  const { molecules, added } = doubled
  const doubt = isWithoutOptical ? '' : ', or more if many copies are optical'
  forecastLines.set(
    stats,
    `twice the reads would bring about ${roughly(added)} new molecules (+${percent(added / molecules)})${doubt}`,
  )
}

/** A few lines for standard error. */
export function summaryOf(stats: Stats): string {
  const { opticalDuplicatePairs: optical } = stats
  const lines = [
    `${counted(stats.records, 'record')} in, ${grouped(stats.recordsWritten)} out`,
    `${counted(stats.pairs, 'pair')}, ${counted(stats.duplicatePairs, 'duplicate')}` +
      (optical === undefined ? '' : ` (${grouped(optical)} optical)`),
  ]
  if (stats.loneReads > 0) {
    lines.push(
      `${counted(stats.loneReads, 'lone read')}, ${counted(stats.duplicateLoneReads, 'duplicate')}`,
    )
  }
  const { molecules, correctedUmis = 0, missingUmi = 0 } = stats
  if (molecules !== undefined) {
    lines.push(
      `${counted(molecules, 'molecule')}, ${counted(correctedUmis, 'UMI')} corrected, ${counted(missingUmi, 'template')} with no UMI`,
    )
  }
  const { joinedSets, collapsedSets, droppedSets = 0, changedBases = 0, maskedBases = 0 } = stats
  if (joinedSets !== undefined) lines.push(`${counted(joinedSets, 'set')} joined to a near one`)
  if (collapsedSets !== undefined) {
    lines.push(
      `${counted(collapsedSets, molecules === undefined ? 'set' : 'molecule')} called, ${grouped(droppedSets)} left out; ${counted(changedBases, 'base')} changed, ${grouped(maskedBases)} masked`,
    )
  }
  if (stats.droppedTemplates > 0) {
    lines.push(`${counted(stats.droppedTemplates, 'template')} dropped`)
  }
  for (const [filter, count] of Object.entries(stats.droppedBy)) {
    const share = percent(count / templatesBeforeFilters(stats) || 0)
    lines.push(`${counted(count, 'template')} (${share}) failed ${withoutControls(filter)}`)
  }
  lines.push(`duplicate rate ${(100 * stats.duplicateRate).toFixed(2)}%`)
  if (forecastLines.has(stats)) lines.push(forecastLines.get(stats)!)
  return [...lines, ...histogramOf(stats.setSizes)].join('\n  ')
}

function histogramOf(setSizes: Stats['setSizes']): string[] {
  const counts = BINS.map(() => 0)
  for (const [size, count] of Object.entries(setSizes)) {
    counts[BINS.findLastIndex((lowest) => lowest <= Number(size))] += count
  }
  const shown = counts.slice(0, counts.findLastIndex((count) => count > 0) + 1)
  if (shown.length === 0) return []
  const most = Math.max(...shown)
  const row = (size: string, sets: string): string =>
    `${size.padStart(8)}  ${sets.padStart(Math.max(4, grouped(most).length))}`
  const bars = shown.map((count, bin) => {
    return `${row(labelOf(bin), grouped(count))} ${'#'.repeat(Math.ceil((BAR_LENGTH * count) / most))}`.trimEnd()
  })
  return [row('set size', 'sets'), ...bars]
}

function labelOf(bin: number): string {
  const [lowest, next] = [BINS[bin], BINS.at(bin + 1)]
  if (next === undefined) return `${lowest}+`
  return next === lowest + 1 ? `${lowest}` : `${lowest}-${next - 1}`
}

// Picard's DuplicationMetrics file, as MultiQC and other tools read it.
import { headerField } from '../model/header.js'
import type { StepContext } from '../model/step.js'
import { version } from '../util/assets.js'
import { withoutControls } from '../util/text.js'
import type { Counts } from './counts.js'
import { expectedUnique, librarySizeOf, pairsOf, uniquePairsOf } from './library-size.js'
import { keysOf } from './tally.js'
import type { LibraryCounts } from './template-counts.js'

/** The histogram predicts the yield of sequencing up to this many times as deep. */
const MAX_COVERAGE_MULTIPLE = 100

const COMPLETE = '# These counts are for the whole input'
const INCOMPLETE =
  '# INCOMPLETE: only a part of the input was read, or the stream lacked its header or end line, so these counts may be partial'

type Cell = string | number | undefined

const COLUMNS: Record<string, (counts: LibraryCounts) => Cell> = {
  LIBRARY: (counts) => counts.name,
  UNPAIRED_READS_EXAMINED: (counts) => counts.unpairedReads,
  READ_PAIRS_EXAMINED: pairsOf,
  SECONDARY_OR_SUPPLEMENTARY_RDS: (counts) => counts.secondaryOrSupplementary,
  UNMAPPED_READS: (counts) => counts.unmapped,
  UNPAIRED_READ_DUPLICATES: (counts) => counts.duplicateLoneReads,
  READ_PAIR_DUPLICATES: (counts) => counts.duplicatePairs,
  READ_PAIR_OPTICAL_DUPLICATES: (counts) => counts.opticalPairs,
  PERCENT_DUPLICATION: (counts) =>
    (counts.duplicateLoneReads + 2 * counts.duplicatePairs) /
      (counts.unpairedReads + 2 * pairsOf(counts)) || 0,
  ESTIMATED_LIBRARY_SIZE: librarySizeOf,
}

/** The sample's name as the input gives it: the file's name, or else the SM of its first @RG line. */
export function sampleOf({ header, headerLine }: StepContext): string | undefined {
  return headerLine?.source ?? headerField(header.linesOf('@RG')[0] ?? '', 'SM')
}

/** Formats the metrics file of the sample with this name. */
export function metricsOf(totals: Counts, name: string): string {
  const { header } = totals.context
  // As in Picard, a library that the header declares has a row even without records.
  const libraries = totals.templates.libraries
    .filter(({ records }, id) => records > 0 || id < header.declaredLibraries)
    .sort((a, b) => (a.name < b.name ? -1 : 1))
  const rows: Cell[][] = [
    ['## htsjdk.samtools.metrics.StringHeader'],
    // MultiQC looks for the word MarkDuplicates, and reads the sample from INPUT= up to the first
    // space.
    [
      `# MarkDuplicates INPUT=${name.replace(/\s/g, '_')} (written by sam-dedup ${version()}, in Picard's format)`,
    ],
    // Picard has two comments, and scripts rely on that to find the first library on line 8.
    ['## htsjdk.samtools.metrics.StringHeader'],
    [totals.isComplete ? COMPLETE : INCOMPLETE],
    [],
    ['## METRICS CLASS', 'picard.sam.DuplicationMetrics'],
    Object.keys(COLUMNS),
    ...libraries.map((counts) => Object.values(COLUMNS).map((cellOf) => cellOf(counts))),
    // Recent versions of MultiQC read only the first library if a blank line follows the table.
    ...(libraries.length === 1 ? histogramOf(totals, libraries[0]) : []),
  ]
  return rows.map((cells) => `${cells.map(spell).join('\t')}\n`).join('')
}

function histogramOf(
  { ofSets: { allSets, opticalSets, nonOpticalSets } }: Counts,
  counts: LibraryCounts,
): Cell[][] {
  const pairs = pairsOf(counts)
  const size = librarySizeOf(counts)
  const multiples = Array.from({ length: size ? MAX_COVERAGE_MULTIPLE : 0 }, (_, i) => i + 1)
  const forecast = (bin: number): number =>
    bin > MAX_COVERAGE_MULTIPLE ? 0 : expectedUnique(bin * pairs, size!) / uniquePairsOf(counts)
  const sets = Object.entries({
    all_sets: allSets,
    optical_sets: opticalSets,
    non_optical_sets: nonOpticalSets,
  }).filter(([, sizes]) => keysOf(sizes).length > 0)
  if (sets.length === 0) return []
  const bins = new Set([...multiples, ...sets.flatMap(([, sizes]) => keysOf(sizes))])
  return [
    [],
    ['## HISTOGRAM', 'java.lang.Double'],
    [...(size ? ['BIN', 'CoverageMult'] : ['set_size']), ...sets.map(([name]) => name)],
    ...Array.from(bins)
      .sort((a, b) => a - b)
      .map((bin) => [
        `${bin}.0`,
        ...(size ? [forecast(bin)] : []),
        ...sets.map(([, sizes]) => sizes[bin] ?? 0),
      ]),
    [],
  ]
}

function spell(cell: Cell): string {
  return typeof cell === 'number' ? `${rounded(cell)}` : withoutControls(cell ?? '')
}

/**
 * Picard rounds to six decimals, and rounds a tie down. The only floats that lie exactly halfway
 * are the odd multiples of 1/128.
 */
function rounded(number: number): number {
  const isTie = (number * 128) % 2 === 1
  return Number((isTie ? number - 1e-7 : number).toFixed(6))
}

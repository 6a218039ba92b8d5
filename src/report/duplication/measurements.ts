// Turns the counts of all threads into the numbers of a report.
import type { Header } from '../../model/header.js'
import { ratio, sum } from '../../util/numbers.js'
import { fromByteString } from '../../util/text.js'
import { keysOf } from '../tally.js'
import { type LibraryDuplicates, type ReportCounts, SMALLEST_HOTSPOT } from './counts.js'
import { atTwiceTheDepth, forecastOf } from './forecast.js'
import { distanceBinsOf, distancesWith, REPORTED_DISTANCES } from './pixel-distances.js'
import type {
  DuplexReport,
  DuplicateRate,
  ForecastPoint,
  LibraryReport,
  Measurements,
  ReadGroupReport,
  SetSizes,
} from './report.js'
import { mergeSizes, moleculesOf, totalOf } from './totals.js'

export type RunFacts = Pick<
  Measurements,
  'version' | 'sample' | 'complete' | 'opticalDistance' | 'onlyOptical' | 'comparison' | 'stats'
>

export function measurementsOf(counts: ReportCounts, header: Header, run: RunFacts): Measurements {
  const { comparison, stats, ...facts } = run
  const { pixels, swappedUmis } = counts
  const counted = [...counts.libraries.values()].sort(byName)
  const libraries = counted.map((library) => libraryOf(library, run.opticalDistance))
  const forecastsAt = (distance: number): ForecastPoint[][] =>
    counted.map((library) => forecastWithoutOptical(library, distance))
  // --only-optical has split the sets, so copies that lie further apart are no longer in one.
  const isKnown = (distance: number): boolean => !run.onlyOptical || distance <= run.opticalDistance
  return {
    ...facts,
    withoutPixel: counts.withoutPixel,
    tolerance: Math.max(0, ...keysOf(counts.tolerances)),
    keptCopies: counts.keptCopies,
    libraries: libraries.map(([library]) => library),
    readGroups: libraries.flatMap(([, readGroups]) => readGroups),
    references: inHeaderOrder([...counts.references.values()], header),
    hotspots: counts.largestSets.items.map(({ key, size, libraryId, umi, name }) => ({
      key,
      size,
      library: counts.libraries.get(libraryId)!.name,
      umi: umi && fromByteString(umi),
      explain: name,
    })),
    pixelDistances: REPORTED_DISTANCES.map((distance) => ({
      distance,
      optical: isKnown(distance) ? (pixels.optical[distance] ?? 0) : null,
    })),
    twiceTheDepth: Object.fromEntries(
      REPORTED_DISTANCES.map((distance) => [
        distance,
        run.onlyOptical ? undefined : atTwiceTheDepth(forecastsAt(distance)),
      ]),
    ),
    distanceBins: run.onlyOptical ? [] : distanceBinsOf(pixels, distancesWith(run.opticalDistance)),
    duplex: duplexOf(counts),
    swappedUmis: swappedUmis.oppositeStrands > 0 ? swappedUmis : undefined,
    comparison,
    stats,
  }
}

/** The sets of one template are not counted one by one. They are the templates that remain. */
function setSizesOf({ readGroups, inNoSet, setSizes }: LibraryDuplicates): SetSizes {
  const singles = sum([...readGroups.values()], (group) => group.templates - group.withCopies)
  return singles > inNoSet ? { 1: singles - inNoSet, ...setSizes } : setSizes
}

function forecastWithoutOptical(counts: LibraryDuplicates, distance: number): ForecastPoint[] {
  return forecastOf(mergeSizes([setSizesOf(counts), counts.opticalCorrections.get(distance) ?? {}]))
}

function libraryOf(
  counts: LibraryDuplicates,
  distance: number,
): [LibraryReport, ReadGroupReport[]] {
  const { name, inNoSet } = counts
  const setSizes = setSizesOf(counts)
  const hotspotSize = hotspotSizeOf(setSizes)
  const readGroups = [...counts.readGroups]
    .map(([id, { inLargeSets, ...group }]) => ({
      name: id,
      library: name,
      ...group,
      inHotspots: sum(Object.entries(inLargeSets), ([size, duplicates]) =>
        Number(size) >= hotspotSize ? duplicates : 0,
      ),
    }))
    .sort(byName)
  const total = totalOf(readGroups, name)
  const [molecules, singles] = [moleculesOf(setSizes), setSizes[1] ?? 0]
  const library = {
    ...total,
    inNoSet,
    setSizes,
    hotspotSize,
    nrf: ratio(molecules, total.templates - inNoSet),
    pbc1: ratio(singles, molecules),
    pbc2: ratio(singles, setSizes[2]),
    forecast: forecastWithoutOptical(counts, distance),
  }
  return [library, readGroups]
}

/**
 * A hotspot is ten times the size that 99% of the sets stay within. So the large families of a
 * deeply read UMI panel are not hotspots.
 */
function hotspotSizeOf(sizes: SetSizes): number {
  let remaining = Math.floor(0.99 * moleculesOf(sizes))
  const usual = Object.entries(sizes).find(([, sets]) => (remaining -= sets) <= 0)
  return Math.max(SMALLEST_HOTSPOT, 10 * Number(usual?.[0] ?? 0))
}

function duplexOf({ strands, duplexSizes }: ReportCounts): DuplexReport | undefined {
  if (strands.A + strands.B === 0) return undefined
  const withCopies = [...duplexSizes].flatMap(([a, byStrandB]) =>
    Object.entries(byStrandB).map(([b, molecules]) => ({ a, b: Number(b), molecules })),
  )
  const sizes = [
    { a: 1, b: 0, molecules: strands.A - sum(withCopies, ({ a, molecules }) => a * molecules) },
    { a: 0, b: 1, molecules: strands.B - sum(withCopies, ({ b, molecules }) => b * molecules) },
    ...withCopies,
  ]
    .filter(({ molecules }) => molecules > 0)
    .sort((one, other) => one.a - other.a || one.b - other.b)
  return {
    molecules: sum(sizes, ({ molecules }) => molecules),
    bothStrands: sum(sizes, ({ a, b, molecules }) => (a > 0 && b > 0 ? molecules : 0)),
    sizes,
  }
}

/** References that the header lacks come last, by name. */
function inHeaderOrder(references: DuplicateRate[], header: Header): DuplicateRate[] {
  const places = Float64Array.from(references, ({ name }) => header.placeOf(name))
  return Array.from(references.keys())
    .sort((a, b) => places[a] - places[b] || byName(references[a], references[b]))
    .map((i) => references[i])
}

function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : 1
}

// Sums and shares of the report's numbers, and how they are spelled.
import type { Stats } from '../../model/stats.js'
import { grouped, sum } from '../../util/numbers.js'
import { increment } from '../tally.js'
import type { DuplicateCauses, DuplicateRate, LibraryReport, SetSizes } from './report.js'

export function totalOf(rows: readonly DuplicateCauses[], name = ''): DuplicateCauses {
  return {
    name,
    templates: sum(rows, (row) => row.templates),
    duplicates: sum(rows, (row) => row.duplicates),
    optical: sum(rows, (row) => row.optical),
    inHotspots: sum(rows, (row) => row.inHotspots),
  }
}

export function rateOf({ duplicates, templates }: DuplicateRate): number {
  return duplicates / templates || 0
}

/** The duplicates that are neither optical nor in hotspots. */
export function otherDuplicates({ duplicates, optical, inHotspots }: DuplicateCauses): number {
  return duplicates - optical - inHotspots
}

/** The templates that have a key, and a UMI if one is needed. */
export function inSets(libraries: readonly LibraryReport[]): number {
  return sum(libraries, ({ templates, inNoSet }) => templates - inNoSet)
}

export function templatesBeforeFilters(stats: Stats): number {
  return stats.pairs + stats.loneReads + stats.unmated + stats.droppedTemplates
}

export function moleculesOf(sizes: SetSizes): number {
  return sum(Object.values(sizes), (sets) => sets)
}

export function mergeSizes(all: readonly SetSizes[]): SetSizes {
  const merged: SetSizes = {}
  for (const [size, sets] of all.flatMap((sizes) => Object.entries(sizes))) {
    increment(merged, Number(size), sets)
  }
  return merged
}

/** The `limit` rows with the highest values, in the order in which they were given. */
export function highest<Row>(
  rows: readonly Row[],
  limit: number,
  valueOf: (row: Row) => number,
): Row[] {
  const chosen = new Set(rows.toSorted((a, b) => valueOf(b) - valueOf(a)).slice(0, limit))
  return rows.filter((row) => chosen.has(row))
}

export function percent(share: number): string {
  if (share > 0 && share < 0.0005) return '<0.1%'
  return share < 1 && share >= 0.9995 ? '>99.9%' : `${(100 * share).toFixed(1)}%`
}

/** Rounds an estimate to three digits. */
export function roughly(count: number): string {
  return grouped(Math.round(Number(count.toPrecision(3))))
}

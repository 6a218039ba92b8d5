// The sentences of the answer that say how the run's own options changed its numbers or its output.
import { counted, grouped } from '../../util/numbers.js'
import type { Finding, Measurements } from './report.js'
import { percent, sum, templatesBeforeFilters, totalOf } from './totals.js'

/** A filter, pick or collapse is mentioned if it affects this share of the templates or molecules. */
const LARGE_SHARE = 0.05

export function optionEffectsOf(report: Measurements): Finding[] {
  return Object.entries({ tolerance, filters, pick, collapse }).flatMap(([id, describe]) => {
    const text = describe(report)
    return text ? [{ id, kind: 'answer', text }] : []
  })
}

function tolerance({
  tolerance: bases,
  stats: { joinedSets = 0 },
}: Measurements): string | undefined {
  if (bases === 0) return undefined
  const effect =
    joinedSets > 0
      ? `That joined ${counted(joinedSets, 'set')} to a near one, so the rate is higher than with exact positions.`
      : 'That joined no sets.'
  return `With --tolerance ${bases}, reads count as copies even if their ends differ by up to ${counted(bases, 'base')}. ${effect}`
}

function filters({ stats }: Measurements): string | undefined {
  const dropped = sum(Object.values(stats.droppedBy), (count) => count)
  const all = templatesBeforeFilters(stats)
  if (dropped === 0 || dropped < LARGE_SHARE * all) return undefined
  return `Filters left out ${grouped(dropped)} of the input's ${counted(all, 'template')} (${percent(dropped / all)}). The other numbers describe only those that passed.`
}

/** A pick keeps at least one template of each set, so it never loses a molecule. */
function pick({ keptCopies, libraries }: Measurements): string | undefined {
  const { templates, duplicates } = totalOf(libraries)
  if (keptCopies === 0 || keptCopies < LARGE_SHARE * templates) return undefined
  return `The pick kept ${counted(keptCopies, 'extra template')} in sets with copies. With one survivor for each set, the rate would be ${percent((duplicates + keptCopies) / templates)}.`
}

function collapse({
  stats: { collapsedSets = 0, droppedSets = 0 },
}: Measurements): string | undefined {
  const all = collapsedSets + droppedSets
  if (droppedSets === 0 || droppedSets < LARGE_SHARE * all) return undefined
  return `The collapse left ${grouped(droppedSets)} of ${counted(all, 'molecule')} (${percent(droppedSets / all)}) out of the output, and kept ${grouped(collapsedSets)}. The rate and the forecast still count them all.`
}

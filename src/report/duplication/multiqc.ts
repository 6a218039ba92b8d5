// MultiQC's custom content. A file can hold one table or plot, and MultiQC joins the files that
// share an id. So this is a table, in which each library of each run becomes a row.
import { knowsOptical } from './findings.js'
import { atTwiceTheDepth } from './forecast.js'
import type { LibraryReport, Report } from './report.js'
import { moleculesOf } from './totals.js'

const COUNT = { format: '{:,.0f}', min: 0, scale: 'Blues' }
const PERCENT = { suffix: '%', min: 0, max: 100, scale: 'OrRd' }
const RATIO = { format: '{:,.2f}', min: 0, scale: 'Greens' }

const HEADERS = {
  templates: { ...COUNT, title: 'Templates', description: 'Read pairs and single reads' },
  molecules: { ...COUNT, title: 'Molecules', description: 'Distinct molecules seen' },
  duplicates: { ...PERCENT, title: 'Duplicates', description: 'Share of the templates' },
  optical: { ...PERCENT, title: 'Optical', description: 'Optical duplicates, of the templates' },
  hotspots: {
    ...PERCENT,
    title: 'Hotspots',
    description: 'Duplicates in hotspots, of the templates',
  },
  gain: {
    ...PERCENT,
    scale: 'Greens',
    title: 'Gain at 2x',
    description: "New molecules that twice the reads would bring, as a share of today's",
  },
  nrf: { ...RATIO, max: 1, title: 'NRF', description: 'Molecules over templates' },
  pbc1: { ...RATIO, max: 1, title: 'PBC1', description: 'Molecules seen once over all molecules' },
  pbc2: { ...RATIO, title: 'PBC2', description: 'Molecules seen once over those seen twice' },
  advice: { title: 'Advice', description: "What the run's own report advises on", scale: false },
}

export function multiqcOf(report: Report): object {
  const { sample, libraries, complete } = report
  // MultiQC cuts a row's name at an ending such as .bam, so the sample must come last. It also puts
  // the name into its page as HTML.
  const nameOf = (library: string): string =>
    `${libraries.length > 1 ? `${library} in ` : ''}${complete ? '' : 'part of '}${sample}`.replace(
      /[<>&"'/\p{Cc}]/gu,
      '_',
    )
  const rows = libraries.map((library) => [nameOf(library.name), rowOf(library, report)])
  return {
    id: 'sam_dedup',
    section_name: 'sam-dedup',
    description: 'Why each library has duplicates, and what more sequencing would bring.',
    plot_type: 'table',
    pconfig: { id: 'sam_dedup_table', namespace: 'sam-dedup' },
    headers: HEADERS,
    data: Object.fromEntries(rows.length > 0 ? rows : [[nameOf(''), { templates: 0 }]]) as object,
  }
}

/** What the run cannot tell is `undefined`, and so becomes an empty cell. */
function rowOf(
  library: LibraryReport,
  report: Report,
): Record<keyof typeof HEADERS, number | string | undefined> {
  const { templates, nrf, pbc1, pbc2 } = library
  const advice = report.findings.filter(({ kind }) => kind === 'advice')
  const doubled = atTwiceTheDepth([library.forecast])
  return {
    templates,
    molecules: moleculesOf(library.setSizes),
    duplicates: (100 * library.duplicates) / templates,
    optical: knowsOptical(report) ? (100 * library.optical) / templates : undefined,
    hotspots: (100 * library.inHotspots) / templates,
    gain: doubled && (100 * doubled.added) / doubled.molecules,
    nrf: nrf ?? undefined,
    pbc1: pbc1 ?? undefined,
    pbc2: pbc2 ?? undefined,
    advice: advice.map(({ id }) => id).join(', ') || 'none',
  }
}

import { grouped } from '../../../util/numbers.js'
import { shellLine } from '../../../util/shell.js'
import { SMALLEST_HOTSPOT } from '../counts.js'
import { knowsOptical } from '../findings.js'
import { atTwiceTheDepth } from '../forecast.js'
import type { DuplicateCauses, LargeSet, LibraryReport, Report } from '../report.js'
import { highest, moleculesOf, percent, rateOf, roughly } from '../totals.js'
import { type Content, type Markup, markup } from './markup.js'

const MOST_ROWS = 100

/** `cellOf` gives a row's cell in this column, or `undefined` if the value is unknown. */
type Column<Row> = [heading: string, cellOf: (row: Row) => Content, align?: 'text']

export function table<Row>(rows: readonly Row[], columns: Column<Row>[]): Markup {
  const classOf = (i: number): string => (i === 0 ? 'text' : (columns[i][2] ?? 'number'))
  const cellsOf = (row: Row): Markup[] =>
    columns.map(([, cellOf], i) => markup`<td class="${classOf(i)}">${cellOf(row) ?? '–'}</td>`)
  return markup`<div class="scroll" tabindex="0"><table>
<thead><tr>${columns.map(([heading], i) => markup`<th class="${classOf(i)}">${heading}</th>`)}</tr></thead>
<tbody>${rows.map((row) => markup`<tr>${cellsOf(row)}</tr>\n`)}</tbody></table></div>`
}

export function section(title: string, content: Content, explanation?: string): Markup {
  return markup`<section><h2>${title}</h2>
${content}${explanation && markup`<p class="caption">${explanation}</p>`}</section>\n`
}

/** A table of the rows with the most templates, with their duplicates and then `more` columns. */
function causesTable<Row extends DuplicateCauses>(
  report: Report,
  rows: Row[],
  first: Column<Row>[],
  more: Column<Row>[] = [],
): Content {
  const shown = highest(rows, MOST_ROWS, ({ templates }) => templates)
  return [
    table(shown, [
      ...first,
      ['Templates', (row) => grouped(row.templates)],
      ['Duplicates', (row) => grouped(row.duplicates)],
      ['Rate', (row) => percent(rateOf(row))],
      ['Optical', (row) => (knowsOptical(report) ? grouped(row.optical) : undefined)],
      ['In hotspots', (row) => grouped(row.inHotspots)],
      ...more,
    ]),
    shown.length < rows.length &&
      markup`<p class="caption">These are the ${shown.length} largest of ${grouped(rows.length)}. The JSON report has them all.</p>`,
  ]
}

export function libraryTable(report: Report): Content {
  const ifMeasured = (cellOf: Column<LibraryReport>[1]) => (library: LibraryReport) =>
    report.onlyOptical ? undefined : cellOf(library)
  const added = ({ forecast }: LibraryReport): Content => {
    const doubled = atTwiceTheDepth([forecast])
    return doubled && roughly(doubled.added)
  }
  return section(
    'Libraries',
    causesTable(
      report,
      report.libraries,
      [['Library', ({ name }) => name]],
      [
        ['Molecules', ifMeasured(({ setSizes }) => grouped(moleculesOf(setSizes)))],
        ['New at 2×', added],
        ['NRF', ifMeasured(({ nrf }) => nrf?.toFixed(2))],
        ['PBC1', ifMeasured(({ pbc1 }) => pbc1?.toFixed(2))],
        ['PBC2', ifMeasured(({ pbc2 }) => pbc2?.toFixed(2))],
      ],
    ),
    "ENCODE's measures are higher in a more complex library. NRF is molecules over templates, PBC1 the share of molecules read once, and PBC2 those read once over those read twice.",
  )
}

export function readGroupTable(report: Report): Content {
  return section(
    'Read groups',
    causesTable(report, report.readGroups, [
      ['Read group', ({ name }) => name || '(none)'],
      ['Library', ({ library }) => library, 'text'],
    ]),
  )
}

export function largestSetTable({ hotspots, libraries }: Report, rerun: string): Content {
  if (hotspots.length === 0) return undefined
  const keyOf = ({ key, umi, library }: LargeSet): Content => [
    markup`<code>${key}</code>`,
    umi !== undefined && markup` UMI <code>${umi}</code>`,
    libraries.length > 1 && markup` in ${library}`,
  ]
  const commandOf = ({ explain }: LargeSet): Content =>
    markup`<code class="command">${rerun} ${shellLine(explain.startsWith('-') ? [`--explain=${explain}`] : ['--explain', explain])}</code>`
  const sizes = libraries.map(({ hotspotSize }) => hotspotSize)
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)]
  return section(
    'The largest sets',
    table(hotspots, [
      ['Set', keyOf],
      ['Templates', ({ size }) => grouped(size)],
      ['To see its reads', commandOf, 'text'],
    ]),
    `A hotspot is a set of at least ${SMALLEST_HOTSPOT} templates that is also at least ten times the size that 99% of its library's sets stay within. Here that takes ${grouped(least)}${most > least ? ` to ${grouped(most)} templates, depending on the library` : ' templates'}.`,
  )
}

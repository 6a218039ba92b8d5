// The report as one HTML file, with no script and nothing to fetch. Import this module only when a
// page is wanted, so that other runs do not load d3.
import type { Commands } from '../../../model/step.js'
import { grouped, sum } from '../../../util/numbers.js'
import { betterDistance } from '../advice.js'
import { atTwiceTheDepth } from '../forecast.js'
import type { Finding, Report } from '../report.js'
import { moleculesOf, percent, rateOf, totalOf } from '../totals.js'
import { distancePicture, readGroupPicture, referencePicture } from './cause-pictures.js'
import { figure } from './chart.js'
import { forecastPicture } from './forecast-picture.js'
import { Markup, markup } from './markup.js'
import { collapseSection, comparisonSection, filterSection } from './rule-sections.js'
import { duplexPicture, setSizePicture } from './size-pictures.js'
import { STYLE } from './style.js'
import { largestSetTable, libraryTable, readGroupTable, section } from './tables.js'

const PICTURES = [
  forecastPicture,
  setSizePicture,
  duplexPicture,
  distancePicture,
  readGroupPicture,
  referencePicture,
]

export function pageOf(report: Report, commands: Commands): string {
  const { sample, version, findings, libraries } = report
  const paragraphs = (kind: Finding['kind']): Markup[] =>
    findings.filter((finding) => finding.kind === kind && !leads(finding)).map(paragraph)
  const [advice, limits] = [paragraphs('advice'), paragraphs('limit')]
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Duplicates in ${sample}</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE)}</style>
</head>
<body>
<main>
<h1><small>Duplicate report</small> ${sample}</h1>
${findings.filter(leads).map(paragraph)}
${libraries.length > 0 && keyFigures(report)}
${paragraphs('answer')}
${advice.length > 0 && section('Advice', advice)}
${limits.length > 0 && section('What this report cannot tell', limits)}
<div class="pictures">${PICTURES.map((draw) => figure(draw(report)))}</div>
${libraries.length > 0 && [libraryTable(report), readGroupTable(report)]}
${[filterSection, collapseSection, comparisonSection].map((sectionOf) => sectionOf(report))}
${largestSetTable(report, commands.rerun)}
</main>
<footer><p>Made by sam-dedup ${version}. <code>sam-dedup --manual report</code> explains each number.</p>
<code class="command">${commands.run}</code></footer>
</body>
</html>
`.source
}

/** Whether the finding must be read before any number. */
function leads({ id }: Finding): boolean {
  return id === 'partial' || id === 'empty'
}

function paragraph({ id, kind, text, option }: Finding): Markup {
  const at = option ? text.lastIndexOf(option) : -1
  const content =
    at < 0
      ? text
      : markup`${text.slice(0, at)}<code>${option}</code>${text.slice(at + option!.length)}`
  return markup`<p class="${kind}" id="${id}">${content}</p>\n`
}

function keyFigures(report: Report): Markup {
  const { libraries, onlyOptical } = report
  const total = totalOf(libraries)
  const doubled = atTwiceTheDepth(libraries.map(({ forecast }) => forecast))
  const molecules = sum(libraries, ({ setSizes }) => moleculesOf(setSizes))
  const sign = betterDistance(report) === undefined ? '+' : 'over '
  const figures = {
    'Read pairs or single reads': grouped(total.templates),
    'Duplicate rate': percent(rateOf(total)),
    'Distinct molecules': onlyOptical ? 'unknown' : grouped(molecules),
    'Gain from twice the reads': doubled
      ? `${sign}${percent(doubled.added / doubled.molecules)}`
      : 'unknown',
  }
  const items = Object.entries(figures).map(
    ([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`,
  )
  return markup`<dl class="figures">${items}</dl>`
}

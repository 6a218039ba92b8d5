// What --filter, --collapse and --compare did. A section appears only if its option was given.
import { scaleBand, scaleLinear } from 'd3-scale'
import { counted, grouped } from '../../../util/numbers.js'
import type { Comparison } from '../../comparison.js'
import { MEASURES, referenceBiasOf } from '../../describe-comparison.js'
import type { Report } from '../report.js'
import { percent, templatesBeforeFilters } from '../totals.js'
import { axisOf, box, COLOUR, figure, frameOf, label, type Picture } from './chart.js'
import { type Content, markup } from './markup.js'
import { section, table } from './tables.js'

export function filterSection({ stats }: Report): Content {
  const filters = Object.entries(stats.droppedBy)
  if (filters.length === 0) return undefined
  return section(
    'Left out by filters',
    table(filters, [
      ['Filter', ([filter]) => markup`<code>${filter}</code>`],
      ['Templates', ([, count]) => grouped(count)],
      ['Share of all', ([, count]) => percent(count / templatesBeforeFilters(stats) || 0)],
    ]),
    'A template counts under the first filter that it fails, and nowhere else on this page.',
  )
}

export function collapseSection({ stats }: Report): Content {
  const { collapsedSets, droppedSets = 0, changedBases = 0, maskedBases = 0 } = stats
  if (collapsedSets === undefined) return undefined
  return section(
    'Consensus reads',
    table(
      [collapsedSets],
      [
        ['Molecules called', grouped],
        ['Left out', () => grouped(droppedSets)],
        ['Bases changed', () => grouped(changedBases)],
        ['Masked as N', () => grouped(maskedBases)],
      ],
    ),
    'The rest of this page includes the molecules that were left out.',
  )
}

export function comparisonSection({ comparison }: Report): Content {
  if (!comparison) return undefined
  const { scores, sets, changed, examples, caveats } = comparison
  return section('Another score', [
    markup`<p>With <code>${scores.other}</code> in place of <code>${scores.current}</code>, the survivor would change in ${grouped(changed)} of ${counted(sets, 'set')} of two or more (${percent(changed / sets || 0)}). ${referenceBiasOf(comparison)}</p>`,
    caveats.map((caveat) => markup`<p class="limit">${caveat}</p>`),
    changed > 0 && [
      figure(comparisonPicture(comparison)),
      table(examples, [
        ['Survivor now', ({ current }) => markup`<code>${current}</code>`],
        ['With the other score', ({ other }) => markup`<code>${other}</code>`, 'text'],
        ['Set size', ({ size }) => grouped(size)],
      ]),
    ],
  ])
}

const SCORES = [
  { score: 'current', text: 'current score', colour: COLOUR.neutral },
  { score: 'other', text: 'other score', colour: COLOUR.main },
] as const

function comparisonPicture(comparison: Comparison): Picture {
  const frame = frameOf({ height: 170, left: 145, right: 66 })
  const x = scaleLinear([frame.left, frame.right])
  const names = MEASURES.map((measure) => measure.label)
  const y = scaleBand(names, [frame.top, frame.bottom]).padding(0.25)
  const height = y.bandwidth() / 2
  const bars = MEASURES.map((measure) => {
    const values = SCORES.map(({ score }) => comparison[score][measure.key])
    const higher = Math.max(...values.map(Number))
    return values.map((value, i) => {
      const [top, right] = [y(measure.label)! + i * height, x(Number(value) / higher || 0)]
      const text = value === null ? 'unknown' : measure.format(value)
      return [
        box({ ...frame, right, top, bottom: top + height - 1 }, SCORES[i].colour),
        label(right + 4, top + height - 4, text, 'start'),
      ]
    })
  })
  return {
    title: 'The survivors of the changed sets',
    caption: 'Higher quality and MAPQ are better, and so is less clipping.',
    frame,
    x: axisOf('Share of the higher value', [0, 0.5, 1], x, x.tickFormat(2, '%')),
    y: axisOf('Measure', names, (name) => y(name)! + height, String),
    legend: SCORES,
    marks: bars,
  }
}

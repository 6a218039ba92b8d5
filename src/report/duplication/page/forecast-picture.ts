import { scaleLinear } from 'd3-scale'
import { curveMonotoneX, line } from 'd3-shape'
import type { ForecastPoint, LibraryReport, Report } from '../report.js'
import { highest, inSets, moleculesOf } from '../totals.js'
import {
  axisOf,
  COLOUR,
  compact,
  frameOf,
  label,
  type Picture,
  SERIES,
  shortened,
  stroke,
} from './chart.js'
import { markup } from './markup.js'

/** With fewer, the curve shows little but the rounding to whole molecules. */
const FEWEST_MOLECULES = 10
const DASHES = '5 3'

export function forecastPicture(report: Report): Picture | undefined {
  const depthOf = (library: LibraryReport): number => inSets([library])
  const all = report.libraries.filter(({ setSizes }) => moleculesOf(setSizes) >= FEWEST_MOLECULES)
  if (all.length === 0 || report.onlyOptical) return undefined
  const libraries = highest(all, SERIES.length, depthOf)
  const ends = libraries.map((library) => ({ library, ...library.forecast.at(-1)! }))
  const frame = frameOf()
  const reads = Math.max(...ends.map(({ library, multiple }) => multiple * depthOf(library)))
  const most = Math.max(...ends.map(({ molecules }) => molecules))
  const x = scaleLinear([0, reads], [frame.left, frame.right])
  const y = scaleLinear([0, most], [frame.bottom, frame.top]).nice(5)
  const curves = libraries.map((library, i) => {
    const xOf = ({ multiple }: ForecastPoint): number => x(multiple * depthOf(library))
    const yOf = ({ molecules }: ForecastPoint): number => y(molecules)
    const path = line(xOf, yOf).curve(curveMonotoneX).digits(1)
    const points = [{ multiple: 0, molecules: 0 }, ...library.forecast]
    const today = points.findIndex(({ multiple }) => multiple === 1)
    const marked = libraries.length === 1 && points.length > today + 1 ? [1, 2, 5] : [1]
    const dots = points
      .filter(({ multiple }) => marked.includes(multiple))
      .map((point) => {
        const { multiple, molecules } = point
        const text = `${multiple === 1 ? 'today' : `${multiple}×`}: ${compact(molecules)}`
        // On a flat curve, today's label moves down to clear the next one.
        const drop =
          multiple === 1 && yOf(point) - yOf(points.at(today + 2) ?? point) < 14 ? 29 : 15
        return [
          markup`<circle cx="${xOf(point)}" cy="${yOf(point)}" r="3.5" stroke="${SERIES[i]}" stroke-width="1.5" fill="${multiple === 1 ? SERIES[i] : '#fff'}"/>`,
          marked.length > 1 && label(xOf(point) + 5, yOf(point) + drop, text, 'start'),
        ]
      })
    return [
      stroke(path(points.slice(0, today + 1)), SERIES[i]),
      stroke(path(points.slice(today)), SERIES[i], DASHES),
      dots,
    ]
  })
  const corner = Math.min(reads, y.domain()[1])
  const diagonal = `M${x(0)},${y(0)}L${x(corner).toFixed(1)},${y(corner).toFixed(1)}`
  const hasForecast = ends.some(({ multiple }) => multiple > 1)
  const colour = libraries.length > 1 ? COLOUR.ink : COLOUR.main
  const legend = [
    { text: 'measured', colour, dashes: 'none' },
    ...(hasForecast ? [{ text: 'forecast', colour, dashes: DASHES }] : []),
    { text: 'if there were no duplicates', colour: COLOUR.neutral, dashes: '1 3' },
    ...(libraries.length > 1
      ? libraries.map(({ name }, i) => ({ text: shortened(name, 24), colour: SERIES[i] }))
      : []),
  ]
  return {
    title: `Molecules against reads${all.length > libraries.length ? `, in the ${libraries.length} largest libraries` : ''}`,
    caption: 'The flatter the curve, the less more sequencing brings.',
    frame,
    x: axisOf('Read pairs or single reads', x.ticks(5).filter(Number.isInteger), x, compact),
    y: axisOf('Distinct molecules', y.ticks(5).filter(Number.isInteger), y, compact, true),
    legend,
    marks: [stroke(diagonal, COLOUR.neutral, '1 3'), curves],
  }
}

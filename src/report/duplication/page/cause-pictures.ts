// The pictures of where the duplicates come from.
import { scaleBand, scaleLinear, scaleLog } from 'd3-scale'
import { curveStepAfter, line } from 'd3-shape'
import { counted, grouped, sum } from '../../../util/numbers.js'
import { knowsOptical } from '../findings.js'
import type { DuplicateRate, Report } from '../report.js'
import { highest, otherDuplicates, percent, rateOf } from '../totals.js'
import {
  axisOf,
  box,
  CHARACTER_WIDTH,
  COLOUR,
  compact,
  frameOf,
  label,
  type LegendItem,
  LINE_HEIGHT,
  type Picture,
  shortened,
  stroke,
} from './chart.js'

const MOST_BARS = 25

/** One colour of a stacked bar. */
interface BarSegment<Row> extends LegendItem {
  countOf(row: Row): number
}

export function readGroupPicture(report: Report): Picture | undefined {
  const { readGroups } = report
  if (readGroups.length === 0) return undefined
  const rows = highest(readGroups, MOST_BARS, ({ duplicates }) => duplicates)
  const parts: BarSegment<(typeof rows)[number]>[] = [
    { text: 'PCR and other', colour: COLOUR.main, countOf: otherDuplicates },
    { text: 'hotspots', colour: COLOUR.hotspot, countOf: (row) => row.inHotspots },
    { text: 'optical', colour: COLOUR.optical, countOf: (row) => row.optical },
  ]
  return {
    title: `Duplicates by cause${rows.length < readGroups.length ? `, in the ${rows.length} read groups with the most` : ''}`,
    caption: 'Optical copies point to the sequencer, the others to the library.',
    ...rateBars('Read group', rows, knowsOptical(report) ? parts : parts.slice(0, 2)),
  }
}

export function referencePicture({ references }: Report): Picture | undefined {
  if (references.length === 0) return undefined
  const rows = highest(references, MOST_BARS, ({ templates }) => templates)
  if (rows.length < references.length) {
    const restOf = (count: 'templates' | 'duplicates'): number =>
      sum(references, (row) => row[count]) - sum(rows, (row) => row[count])
    const name = counted(references.length - rows.length, 'other')
    rows.push({ name, templates: restOf('templates'), duplicates: restOf('duplicates') })
  }
  return {
    title: 'The rate by reference',
    caption: 'A bar that stands out marks a reference read far deeper.',
    ...rateBars('Reference', rows, [
      { text: 'duplicates', colour: COLOUR.main, countOf: (row) => row.duplicates },
    ]),
  }
}

function rateBars<Row extends DuplicateRate>(
  noun: string,
  rows: Row[],
  parts: BarSegment<Row>[],
): Omit<Picture, 'title' | 'caption'> {
  const names = rows.map(({ name }) => shortened(name || '(none)', 16))
  const frame = frameOf({
    height: Math.max(70, rows.length * (rows.length > 8 ? LINE_HEIGHT - 3 : LINE_HEIGHT + 8)),
    left: 32 + CHARACTER_WIDTH * Math.max(4, ...names.map(({ length }) => length)),
    right: 60,
  })
  const x = scaleLinear([0, Math.max(0.05, ...rows.map(rateOf))], [frame.left, frame.right]).nice(4)
  const y = scaleBand(rows.keys(), [frame.top, frame.bottom]).padding(0.3)
  const middle = (i: number): number => y(i)! + y.bandwidth() / 2
  const bars = rows.map((row, i) => {
    let before = 0
    const boxes = parts.map((part) => {
      const left = x(before / row.templates)
      const right = x((before += part.countOf(row)) / row.templates)
      const tip = `${row.name}: ${part.text}, ${grouped(part.countOf(row))} of ${grouped(row.templates)}`
      return box({ left, right, top: y(i)!, bottom: y(i)! + y.bandwidth() }, part.colour, tip)
    })
    return [boxes, label(x(rateOf(row)) + 4, middle(i) + 4, percent(rateOf(row)), 'start')]
  })
  const spell = x.tickFormat(4, '%')
  return {
    frame,
    x: axisOf('Duplicates, as a share of the templates', x.ticks(4), x, spell, true),
    y: axisOf(noun, [...rows.keys()], middle, (i) => names[i]),
    legend: parts.length > 1 ? parts : [],
    marks: bars,
  }
}

export function distancePicture({ distanceBins, opticalDistance }: Report): Picture | undefined {
  if (!distanceBins.some(({ copies }) => copies > 0)) return undefined
  const frame = frameOf()
  const domain = [Math.min(4, distanceBins[0].to / 2), distanceBins.at(-1)!.to]
  const x = scaleLog(domain, [frame.left, frame.right]).clamp(true)
  const most = Math.max(...distanceBins.flatMap(({ copies, byChance }) => [copies, byChance]))
  const y = scaleLinear([0, most], [frame.bottom, frame.top]).nice(5)
  const bars = distanceBins.map(({ from, to, copies }) =>
    box(
      { ...frame, left: x(from) + 0.5, right: Math.max(x(from) + 1, x(to) - 0.5), top: y(copies) },
      to <= opticalDistance ? COLOUR.optical : COLOUR.main,
      `${grouped(copies)} up to ${counted(to, 'pixel')}`,
    ),
  )
  const chance = distanceBins.flatMap(({ from, to, byChance }) =>
    [from, to].map((distance): [number, number] => [x(distance), y(byChance)]),
  )
  const setting = x(opticalDistance)
  const ticks = [10, 100, 1000, 10_000, 1e5, 1e6, 1e9].filter((tick) => tick <= domain[1])
  return {
    title: 'Distances between copies on a tile',
    caption: 'Blue bars far above the line are missed optical copies.',
    frame,
    x: axisOf('Distance in pixels (log scale)', ticks, x, compact),
    y: axisOf('Copies', y.ticks(5).filter(Number.isInteger), y, compact, true),
    legend: [
      { text: 'counted as optical', colour: COLOUR.optical },
      { text: 'not counted', colour: COLOUR.main },
      { text: 'by chance', colour: COLOUR.ink, dashes: 'none' },
      { text: `distance in use: ${grouped(opticalDistance)}`, colour: COLOUR.ink, dashes: '4 3' },
    ],
    marks: [
      bars,
      stroke(line().curve(curveStepAfter).digits(1)(chance), COLOUR.ink, 'none', 1.5),
      stroke(`M${setting.toFixed(1)},${frame.top - 4}V${frame.bottom}`, COLOUR.ink, '4 3', 1),
    ],
  }
}

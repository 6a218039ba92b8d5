// The pictures of how often each molecule was read.
import { scaleBand, scaleLinear, scaleLog } from 'd3-scale'
import { counted, grouped, sum } from '../../../util/numbers.js'
import type { DuplexReport, Report } from '../report.js'
import { mergeSizes, percent } from '../totals.js'
import { axisOf, box, COLOUR, compact, frameOf, label, type Picture } from './chart.js'

interface Bin {
  name: string
  holds(size: number): boolean
}

/** The bins that start at these sizes, up to the one that holds `largest`. */
function binsOf(starts: readonly number[], largest: number): Bin[] {
  return starts
    .filter((start) => start <= largest)
    .map((start, i) => {
      const end = starts[i + 1] ?? Infinity
      const rest = end === start + 1 ? '' : end <= 100 ? `–${end - 1}` : '+'
      return { name: compact(start) + rest, holds: (size) => size >= start && size < end }
    })
}

export function setSizePicture({ libraries }: Report): Picture | undefined {
  const sizes = Object.entries(mergeSizes(libraries.map(({ setSizes }) => setSizes)))
  if (sizes.length === 0) return undefined
  const largest = Math.max(5, Number(sizes.at(-1)![0]))
  const bars = binsOf([1, 2, 3, 4, 5, 10, 100, 1000], largest).map((bin) => ({
    name: bin.name,
    sets: sum(sizes, ([size, sets]) => (bin.holds(Number(size)) ? sets : 0)),
  }))
  const frame = frameOf()
  const names = bars.map(({ name }) => name)
  const x = scaleBand(names, [frame.left, frame.right]).padding(0.2)
  const powers = Math.max(1, Math.ceil(Math.log10(Math.max(...bars.map(({ sets }) => sets)))))
  const y = scaleLog([0.5, 10 ** powers], [frame.bottom, frame.top])
  const middle = (name: string): number => x(name)! + x.bandwidth() / 2
  const ticks = Array.from({ length: powers + 1 }, (_, power) => 10 ** power)
  return {
    title: 'The sizes of sets',
    caption: 'A set is one molecule and its copies. Hotspots lie far right.',
    frame,
    x: axisOf('Templates in the set', names, middle, String),
    y: axisOf('Sets (log scale)', ticks, y, compact, true),
    marks: bars
      .filter(({ sets }) => sets > 0)
      .map(({ name, sets }) => {
        const edges = { left: x(name)!, right: x(name)! + x.bandwidth(), top: y(sets) }
        return [
          box({ ...frame, ...edges }, COLOUR.main, counted(sets, 'set')),
          label(middle(name), y(sets) - 5, compact(sets)),
        ]
      }),
  }
}

export function duplexPicture({ duplex }: Report): Picture | undefined {
  if (!duplex || duplex.molecules === 0) return undefined
  const largest = duplex.sizes.reduce((most, { a, b }) => Math.max(most, a, b), 3)
  const bins = binsOf([0, 1, 2, 3, 5, 10, 20], largest)
  const cells = bins.flatMap((a) => bins.map((b) => ({ a, b, count: countIn(duplex, a, b) })))
  const frame = frameOf()
  const names = bins.map(({ name }) => name)
  const x = scaleBand(names, [frame.left, frame.right]).padding(0.05)
  const y = scaleBand(names, [frame.bottom, frame.top]).padding(0.05)
  const xOf = (name: string): number => x(name)! + x.bandwidth() / 2
  const yOf = (name: string): number => y(name)! + y.bandwidth() / 2
  const most = Math.max(...cells.map(({ count }) => count))
  const shade = scaleLinear([0, most], ['#eef5fa', '#4aa3d8'])
  return {
    title: 'Molecules by the copies of each strand',
    caption: `Each cell counts molecules. ${percent(duplex.bothStrands / duplex.molecules)} have copies of both strands.`,
    frame,
    x: axisOf('Copies of strand A', names, xOf, String),
    y: axisOf('Copies of strand B', names, yOf, String),
    marks: cells
      .filter(({ count }) => count > 0)
      .map(({ a, b, count }) => {
        const [left, top] = [x(a.name)!, y(b.name)!]
        const edges = { left, top, right: left + x.bandwidth(), bottom: top + y.bandwidth() }
        return [
          box(edges, shade(count), grouped(count)),
          label(xOf(a.name), yOf(b.name) + 4, compact(count)),
        ]
      }),
  }
}

function countIn({ sizes }: DuplexReport, ofA: Bin, ofB: Bin): number {
  return sum(sizes, ({ a, b, molecules }) => (ofA.holds(a) && ofB.holds(b) ? molecules : 0))
}

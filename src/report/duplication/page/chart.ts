// The parts that all pictures share. An SVG carries its own colours and font, so it can stand alone.
import { type Content, type Markup, markup } from './markup.js'

/** From Okabe and Ito's palette, which colour-blind readers can tell apart. */
export const SERIES = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9']
export const COLOUR = {
  main: SERIES[0],
  hotspot: SERIES[1],
  optical: SERIES[4],
  ink: '#1f2933',
  muted: '#5f6b76',
  neutral: '#aab4bd',
  grid: '#e4e8ec',
}

const WIDTH = 440
export const LINE_HEIGHT = 18
/** A generous width of one character, since text cannot be measured without a browser. */
export const CHARACTER_WIDTH = 7.2

/** The edges of the area in which the data is drawn. */
interface Frame {
  left: number
  right: number
  top: number
  bottom: number
}

interface Axis {
  label: string
  ticks: { at: number; text: string }[]
  hasGrid?: boolean
}

export interface LegendItem {
  text: string
  colour: string
  /** Draws a line with this dash pattern, in place of a square. */
  dashes?: string
}

export interface Picture {
  title: string
  /** How to read it. */
  caption: string
  frame: Frame
  x: Axis
  y: Axis
  legend?: readonly LegendItem[]
  marks: Content
}

export function figure(picture: Picture | undefined): Content {
  if (!picture) return undefined
  const { title, caption } = picture
  return markup`<figure><h2>${title}</h2>\n${svgOf(picture)}\n<figcaption>${caption}</figcaption></figure>\n`
}

export function frameOf({ height = 200, left = 62, right = 18 } = {}): Frame {
  return { left, right: WIDTH - right, top: 22, bottom: 22 + height }
}

export function axisOf<Value>(
  label: string,
  values: readonly Value[],
  place: (value: Value) => number,
  spell: (value: Value) => string,
  hasGrid = false,
): Axis {
  return {
    label,
    hasGrid,
    ticks: values.map((value) => ({ at: place(value), text: spell(value) })),
  }
}

function svgOf({ frame, x, y, legend = [], marks }: Picture): Markup {
  const { left, right, top, bottom } = frame
  const [items, end] = legendOf(legend, bottom + 62)
  const height = legend.length > 0 ? end + 8 : bottom + 46
  const grid = [
    ...(x.hasGrid ? x.ticks : []).map(({ at }) => `M${at.toFixed(1)},${top}V${bottom}`),
    ...(y.hasGrid ? y.ticks : []).map(({ at }) => `M${left},${at.toFixed(1)}H${right}`),
  ]
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" height="${height}" role="img" aria-label="${y.label} against ${x.label}" font-family="system-ui, Helvetica, Arial, sans-serif" font-size="12" fill="${COLOUR.ink}">
<rect width="100%" height="100%" fill="#fff"/>
<path d="${grid.join('')}" stroke="${COLOUR.grid}"/>
${marks}
<path d="M${left},${top}V${bottom}H${right}" fill="none" stroke="${COLOUR.muted}"/>
<g fill="${COLOUR.muted}">${x.ticks.map(({ at, text }) => label(at, bottom + 16, text))}
${y.ticks.map(({ at, text }) => label(left - 6, at + 4, text, 'end'))}</g>
${label((left + right) / 2, bottom + 37, x.label)}
<g transform="rotate(-90)">${label(-(top + bottom) / 2, 12, y.label)}</g>
${items}</svg>`
}

export function label(x: number, y: number, text: string, anchor = 'middle'): Markup {
  return markup`<text x="${x}" y="${y}" text-anchor="${anchor}">${text}</text>`
}

export function box({ left, right, top, bottom }: Frame, colour: string, tip = ''): Markup {
  return markup`<rect x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" fill="${colour}">${tip && markup`<title>${tip}</title>`}</rect>`
}

export function stroke(path: string | null, colour: string, dashes = 'none', width = 2): Markup {
  return markup`<path d="${path ?? ''}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-dasharray="${dashes}"/>`
}

/** Spells 1,500,000 as 1.5M. */
export function compact(count: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, count)) / 3))
  return `${Number((count / 1000 ** power).toPrecision(3))}${['', 'k', 'M', 'G'][power]}`
}

/** Leaves out the middle of a long name, since names often differ only in their endings. */
export function shortened(name: string, length: number): string {
  const half = Math.floor((length - 1) / 2)
  return name.length <= length ? name : `${name.slice(0, half)}…${name.slice(-half)}`
}

/** Lays the items out in lines, and returns them with the baseline of the last. */
function legendOf(legend: readonly LegendItem[], y: number): [Markup[], number] {
  const start = 24
  let next = start
  const items = legend.map(({ text, colour, dashes }) => {
    const width = 34 + text.length * CHARACTER_WIDTH
    if (next > start && next + width > WIDTH + 24) [next, y] = [start, y + LINE_HEIGHT]
    const left = next
    next += width
    const sample = dashes
      ? stroke(`M${left.toFixed(1)},${y - 4}h16`, colour, dashes)
      : box({ left: left + 5, right: left + 16, top: y - 10, bottom: y + 1 }, colour)
    return markup`${sample}${label(left + 21, y, text, 'start')}`
  })
  return [items, y]
}

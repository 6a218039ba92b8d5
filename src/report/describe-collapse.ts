// The lines of --explain that draw the copies of a molecule above the bases called from them.
import {
  forEachSharedStretch,
  hasBases,
  type PlacedRead,
  placeRead,
} from '../../plugins/consensus-columns.js'
import { Flag } from '../model/flags.js'
import type { SamFields } from '../model/lines.js'
import type { Template } from '../model/template.js'
import { counted } from '../util/numbers.js'

const MAX_COPIES = 20
const MAX_DIFFERENCES = 8
/** The columns shown on each side of a difference. */
const FLANK = 3
const PHRED_OFFSET = 33
const LOW_QUALITY = String.fromCharCode(PHRED_OFFSET + 20)

type Bases = Partial<Pick<SamFields, 'seq' | 'qual'>>
/** A label, and one letter for each column of the survivor's read. */
type Row = [label: string, letters: string]
/** A range of columns, without `end`. */
type Window = { start: number; end: number }

/**
 * `templates` are the set, best first, with their old bases. `calls` has the new ones for each read
 * of `survivor`.
 */
export function describeCollapse(
  templates: readonly Template[],
  survivor: Template,
  calls: readonly Bases[],
): string[] {
  const copies = [survivor, ...templates.filter((one) => one !== survivor)].slice(0, MAX_COPIES)
  const which =
    copies.length < templates.length ? `the ${copies.length} copies shown` : 'the copies'
  return survivor.reads.flatMap((read, i) => {
    if (read.seq === '*') return []
    const { seq = read.seq, qual = read.qual } = calls[i]
    const target = placeRead(read)
    const rows = copies.flatMap((copy) => rowsOf(copy, target))
    const differs = Array.from(seq.toUpperCase(), (base, column) =>
      rows.some(([, letters]) => ![' ', base].includes(letters[column].toUpperCase())),
    )
    const columns = [...differs.keys()].filter((column) => differs[column])
    const title = `call     ${read.rname}:${read.pos} ${read.cigar}: ${which}`
    if (columns.length === 0) return [`${title} agree with the call`]
    const more =
      columns.length > MAX_DIFFERENCES ? `, the first ${MAX_DIFFERENCES} of them here` : ''
    const shown = columns.slice(0, MAX_DIFFERENCES)
    const qualities = shown.map((column) => qual.charCodeAt(column) - PHRED_OFFSET)
    rows.push(['call', seq])
    rows.push(['', differs.map((_, column) => (shown.includes(column) ? '^' : ' ')).join('')])
    return [
      `${title} differ from the call in ${counted(columns.length, 'column')}${more}`,
      ...draw(rows, windowsAround(shown, seq.length), target),
      ...(qual === '*' ? [] : [`  the call's quality at each ^: ${qualities.join(', ')}`]),
    ]
  })
}

/** A row for each read of the copy. A base with a quality below 20 is in lower case. */
function rowsOf({ qname, reads, umi }: Template, target: PlacedRead): Row[] {
  return reads.map((read) => {
    const letters = Array.from(target.seq, () => ' ')
    forEachSharedStretch(placeRead(read), target, ({ seq, qual }, from, to, length) => {
      for (let i = 0; i < length; i++) {
        const isLow = qual !== '*' && qual[from + i] < LOW_QUALITY
        letters[to + i] = isLow ? seq[from + i].toLowerCase() : seq[from + i].toUpperCase()
      }
    })
    const segment = reads.length === 1 ? '' : read.flag & Flag.Last ? '/2' : '/1'
    return [`${qname}${segment}${umi?.strand ? `, strand ${umi.strand}` : ''}`, letters.join('')]
  })
}

function windowsAround(columns: number[], length: number): Window[] {
  const windows: Window[] = []
  for (const column of columns) {
    const [start, end] = [Math.max(column - FLANK, 0), Math.min(column + FLANK + 1, length)]
    const last = windows.at(-1)
    if (last && start <= last.end) last.end = end
    else windows.push({ start, end })
  }
  return windows
}

/** The windows side by side, each headed by the position of its first column. */
function draw(rows: Row[], windows: Window[], target: PlacedRead): string[] {
  const positions = windows.map(({ start }) => `${positionOf(start, target)}`)
  const widths = windows.map(({ start, end }, i) => Math.max(end - start, positions[i].length))
  const joined = (cells: string[]): string =>
    cells
      .map((cell, i) => cell.padEnd(widths[i]))
      .join('  ')
      .trimEnd()
  const drawn = rows
    .map(([label, letters]) => [
      label,
      joined(windows.map(({ start, end }) => letters.slice(start, end))),
    ])
    .filter(([, text]) => text !== '')
  drawn.unshift(['position', joined(positions)])
  const labelWidth = Math.max(...drawn.map(([label]) => label.length))
  return drawn.map(([label, text]) => `  ${label.padEnd(labelWidth)}  ${text}`)
}

function positionOf(column: number, { blocks }: PlacedRead): number {
  const { kind, start, offset } = blocks.findLast((one) => hasBases(one) && one.offset <= column)!
  return kind === 'I' ? start : start + column - offset
}

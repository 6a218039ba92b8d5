// Sorts the tags of checked SAM lines into a column for each name and type.
import { integerAt } from '../records/sam-alignment.js'
import { type Cells, emptyCells, floatBitsAt, numberEnd, type SamText } from './cells.js'
import { tagColumn } from './schema.js'

const COMMA = 44
const ARRAY = 66

/** Offsets in `NM:i:0` and `ML:B:C,0`. */
const TYPE = 3
const VALUE = 5
const FIRST_COMMA = 6

interface TagName {
  lastRow: number
  /** How often the tag has appeared in `lastRow`. Some aligners repeat a tag, and the second XS is XS#2. */
  count: number
  /** The tag's columns, keyed by that count and the type. */
  columns: Map<number, Cells>
}

export class TagColumns {
  /** In the order of their first use. */
  readonly columns: Cells[] = []
  /**
   * By row: where the values of a CG tag start, which is at its first comma. They may be the real
   * CIGAR, which the `end` column needs.
   */
  readonly longCigars = new Map<number, number>()
  private readonly names = new Map<number, TagName>()

  constructor(private readonly text: SamText) {}

  add(tag: number, row: number): void {
    const { bytes } = this.text
    const cells = this.cellsOf(tag, row)
    cells.rows.push(row)
    if (bytes[tag + TYPE] !== ARRAY) return this.addValue(cells, tag + VALUE)

    const before = cells.values.length
    for (let at = tag + FIRST_COMMA; bytes[at] === COMMA; at = numberEnd(bytes, at + 1)) {
      this.addValue(cells, at + 1)
    }
    cells.lengths.push(cells.values.length - before)
    if (cells.values.length > before && /^CG:B:[Ii]/.test(cells.column.id)) {
      this.longCigars.set(row, tag + FIRST_COMMA)
    }
  }

  private addValue({ column, values }: Cells, start: number): void {
    if (column.type === 'INT64') values.push(integerAt(this.text.bytes, start))
    else values.push(column.type === 'FLOAT' ? floatBitsAt(this.text, start) : start)
  }

  private cellsOf(tag: number, row: number): Cells {
    const { bytes } = this.text
    const code = (bytes[tag] << 8) | bytes[tag + 1]
    let name = this.names.get(code)
    if (!name) this.names.set(code, (name = { lastRow: row, count: 0, columns: new Map() }))
    name.count = name.lastRow === row ? name.count + 1 : 1
    name.lastRow = row

    const type = bytes[tag + TYPE] === ARRAY ? 0x80 | bytes[tag + VALUE] : bytes[tag + TYPE]
    const key = 0x100 * name.count + type
    let cells = name.columns.get(key)
    if (!cells) name.columns.set(key, (cells = this.newColumn(tag, name.count)))
    return cells
  }

  private newColumn(tag: number, count: number): Cells {
    const field = this.text.bytes.toString('latin1', tag, tag + FIRST_COMMA)
    const name = field.slice(0, 2) + (count > 1 ? `#${count}` : '')
    const cells = emptyCells(tagColumn(name, field[TYPE] === 'B' ? field.slice(TYPE) : field[TYPE]))
    this.columns.push(cells)
    return cells
  }
}

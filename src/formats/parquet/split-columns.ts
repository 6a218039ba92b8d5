// Cuts checked SAM lines, each of which ends in a bare newline, into columns.
import type { Wasm } from '../../kernels/binding/wasm.js'
import { endOf } from '../../model/alignment.js'
import { integerAt } from '../records/sam-alignment.js'
import { type Cells, emptyCells, type SamText } from './cells.js'
import { FIXED_COLUMNS } from './schema.js'
import { TagColumns } from './tag-columns.js'

const TAB = 9
const STAR = 42
const EQUALS = 61

/** Each field's index in a SAM line, which is also its index in FIXED_COLUMNS. */
const Field = { Flag: 1, Rname: 2, Pos: 3, Cigar: 5, Rnext: 6, Pnext: 7, Seq: 9, End: 11 }
const MANDATORY_FIELDS = 11

export interface Table {
  rowCount: number
  columns: Cells[]
  /** How many PNEXTs did not fit in 32 bits, and became 0. */
  lostPnexts: number
}

export function splitColumns(wasm: Wasm, text: SamText): Table {
  const { bytes } = text
  const starts = findFields(wasm, text)
  const fixed = FIXED_COLUMNS.map(emptyCells)
  const tags = new TagColumns(text)
  const isInteger = FIXED_COLUMNS.map(({ type }) => type === 'INT32')
  // The mandatory fields of one line: integers as they are, and each text as its offset.
  const line = new Float64Array(MANDATORY_FIELDS)
  let lostPnexts = 0
  let row = 0
  for (let field = 0; starts[field] < bytes.length; row++) {
    for (let i = 0; i < MANDATORY_FIELDS; i++, field++) {
      line[i] = isInteger[i] ? integerAt(bytes, starts[field]) : starts[field]
    }
    if (isOnly(EQUALS, bytes, line[Field.Rnext])) line[Field.Rnext] = line[Field.Rname]
    // PNEXT may be any number when RNEXT is *. BAM output drops such a value too.
    if (line[Field.Pnext] !== (line[Field.Pnext] | 0)) {
      line[Field.Pnext] = 0
      lostPnexts++
    }
    for (let i = 0; i < MANDATORY_FIELDS; i++) fixed[i].values.push(line[i])
    while (bytes[starts[field] - 1] === TAB) tags.add(starts[field++], row)
    const end = endOfLine(wasm, text, line, tags.longCigars.get(row))
    if (end === null) continue
    fixed[Field.End].values.push(end)
    fixed[Field.End].rows.push(row)
  }
  return { rowCount: row, columns: [...fixed, ...tags.columns], lostPnexts }
}

function findFields(wasm: Wasm, { at, bytes }: SamText): Uint32Array {
  // Each field needs 4 bytes in the list, and has at least 2 bytes of text, counting its tab.
  const list = wasm.allocate(2 * bytes.length + 4)
  const end = wasm.kernels.findFields(at, bytes.length, list)
  return new Uint32Array(wasm.bytes.buffer, list, (end - list) / 4)
}

function endOfLine(
  { kernels }: Wasm,
  { bytes, at }: SamText,
  line: Float64Array,
  longCigar: number | undefined,
): number | null {
  const pos = line[Field.Pos]
  const cigar = line[Field.Cigar]
  const longCigarAt = longCigar ? at + longCigar : 0
  return endOf({
    flag: line[Field.Flag],
    pos,
    isPlaced: pos > 0 && !isOnly(STAR, bytes, line[Field.Rname]) && bytes[cigar] !== STAR,
    referenceLength: kernels.referenceLengthOf(at + cigar, at + line[Field.Seq], longCigarAt),
  })
}

function isOnly(byte: number, bytes: Buffer, start: number): boolean {
  return bytes[start] === byte && bytes[start + 1] === TAB
}

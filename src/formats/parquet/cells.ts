// The values of one column, as they are read from checked SAM text.
import { parseFloat32Text } from '../../util/floats.js'
import { integerAt } from '../records/sam-alignment.js'
import { Numbers } from './numbers.js'
import type { ParquetColumn } from './schema.js'

const SPACE = 32
const COMMA = 44
const MINUS = 45
const QUIET_NAN = 0x7fc00000
const SIGN_BIT = 0x80000000

export interface SamText {
  bytes: Buffer
  /** The address of a copy of `bytes` in the kernels' memory. */
  at: number
  /** Whether each float in the text is written as its 32 bits, read as an unsigned integer. */
  hasFloatBits: boolean
}

export interface Cells {
  column: ParquetColumn
  /** Integers as they are, each text as its offset in the SAM text, and each float as its 32 bits. */
  values: Numbers
  /** The rows that are not null. Empty for a required column. */
  rows: Numbers
  /** For a list, how many values each of those rows has. */
  lengths: number[]
}

export function emptyCells(column: ParquetColumn): Cells {
  return { column, values: new Numbers(), rows: new Numbers(), lengths: [] }
}

const float = new DataView(new ArrayBuffer(4))

export function floatBitsAt({ bytes, hasFloatBits }: SamText, start: number): number {
  if (hasFloatBits) return integerAt(bytes, start)
  const value = parseFloat32Text(bytes.toString('latin1', start, numberEnd(bytes, start)))
  if (Number.isNaN(value)) return bytes[start] === MINUS ? SIGN_BIT + QUIET_NAN : QUIET_NAN
  float.setFloat32(0, value)
  return float.getUint32(0)
}

export function numberEnd(bytes: Buffer, at: number): number {
  while (bytes[at] > SPACE && bytes[at] !== COMMA) at++
  return at
}

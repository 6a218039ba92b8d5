// Turns a batch of SAM lines into a compressed data page for each column. Every page has the PLAIN
// encoding. DELTA_BINARY_PACKED would be smaller, but fastparquet misreads it without an error.
import { isAscii } from 'node:buffer'
import { startTask, type Wasm } from '../../kernels/binding/wasm.js'
import { decodeText, encodeText } from '../../util/text.js'
import { type Cells, emptyCells, type SamText } from './cells.js'
import { levelsOf } from './levels.js'
import { freeAllNumbers } from './numbers.js'
import type { ParquetColumn } from './schema.js'
import { splitColumns } from './split-columns.js'
import { type Statistics, statisticsOf } from './statistics.js'

/** The most bytes that a value can need in a page, in addition to the length of its SAM text. */
const VALUE_BYTES = 8
/** Room for the lengths and run headers of a page's levels. */
const LEVEL_HEADER_BYTES = 32

/** A page without its header. */
export interface DataPage {
  column: ParquetColumn
  /** The number of values, including nulls. */
  valueCount: number
  uncompressedSize: number
  bytes: Uint8Array
  statistics?: Statistics
}

export interface PageBatch {
  rowCount: number
  /** One for each column that these rows use. */
  pages: DataPage[]
  /** Counts of the values that Parquet cannot hold as they are, for warnings. */
  lostPnexts: number
  escapedBytes: number
}

/** `lines` are checked SAM lines, each of which ends in a bare newline. */
export function encodePages(lines: Buffer, hasFloatBits: boolean): PageBatch {
  // Parquet readers reject text that is not UTF-8, so invalid bytes are escaped.
  const decoded = isAscii(lines) ? undefined : decodeText(lines)
  const bytes = decoded ? Buffer.from(decoded) : lines
  freeAllNumbers()
  const wasm = startTask()
  const text = { bytes, at: wasm.copyIn(bytes), hasFloatBits }
  const { rowCount, columns, lostPnexts } = splitColumns(wasm, text)
  const pages = rowCount > 0 ? pagesOf(wasm, text, rowCount, columns) : []
  return { rowCount, pages, lostPnexts, escapedBytes: countEscapes(decoded ?? '') }
}

/** Counts the bytes that were not UTF-8. decodeText made each into a character of three bytes. */
export function countEscapes(text: string): number {
  return (Buffer.byteLength(text) - encodeText(text).length) / 2
}

export function nullPage(column: ParquetColumn, rowCount: number): DataPage {
  const text = { bytes: Buffer.alloc(0), at: 0, hasFloatBits: false }
  return pagesOf(startTask(), text, rowCount, [emptyCells(column)])[0]
}

function pagesOf(wasm: Wasm, text: SamText, rowCount: number, columns: Cells[]): DataPage[] {
  // The buffers are large enough for any one of the columns.
  const count = columns.reduce((most, { values }) => Math.max(most, values.length), 0)
  const pageBytes = text.bytes.length + rowCount + VALUE_BYTES * count + LEVEL_HEADER_BYTES
  const offsetsAt = wasm.allocate(Float64Array.BYTES_PER_ELEMENT * count)
  const pageAt = wasm.allocate(pageBytes)
  const compressedAt = wasm.allocate(Math.ceil((7 / 6) * pageBytes))

  function appendTexts(offsets: Float64Array, out: number): number {
    new Float64Array(wasm.bytes.buffer, offsetsAt, offsets.length).set(offsets)
    return wasm.kernels.copyTexts(text.at, offsetsAt, offsets.length, out)
  }

  return columns.map((cells) => {
    const { column, values } = cells
    const levels = levelsOf(cells, rowCount)
    let end = pageAt
    for (const encoded of levels.encoded) end += encoded.copy(wasm.bytes, end)
    if (column.type === 'BYTE_ARRAY') end = appendTexts(values.view(), end)
    else end = appendNumbers(wasm, values.view(), column.type === 'INT64' ? 8 : 4, end)
    const compressedEnd = wasm.kernels.snappy(pageAt, end - pageAt, compressedAt)
    return {
      column,
      valueCount: levels.count,
      uncompressedSize: end - pageAt,
      bytes: new Uint8Array(wasm.bytes.subarray(compressedAt, compressedEnd)),
      statistics: statisticsOf(cells, text, rowCount),
    }
  })
}

function appendNumbers(wasm: Wasm, numbers: Float64Array, width: 4 | 8, out: number): number {
  const { view } = wasm.page
  for (let i = 0; i < numbers.length; i++, out += width) {
    view.setInt32(out, numbers[i], true)
    if (width === 8) view.setInt32(out + 4, Math.floor(numbers[i] / 2 ** 32), true)
  }
  return out
}

// Turns a batch of SAM lines into a compressed data page for each column.
import { isAscii } from 'node:buffer'
import { startTask, type Wasm } from '../../kernels/binding/wasm.js'
import { decodeText, encodeText } from '../../util/text.js'
import { type Cells, emptyCells, type SamText } from './cells.js'
import { splitColumns } from './columns.js'
import { levelsOf } from './levels.js'
import { freeAllNumbers } from './numbers.js'
import type { Column } from './schema.js'
import { type Statistics, statisticsOf } from './statistics.js'

/** The most that a value grows on its way into a page: by its length, or as a delta. */
const VALUE_BYTES = 8
const DELTA_HEADER_BYTES = 256

/** A page without its header. */
export interface DataPage {
  column: Column
  encoding: 'PLAIN' | 'DELTA_BINARY_PACKED'
  /** Counts nulls too. */
  valueCount: number
  uncompressedSize: number
  bytes: Uint8Array
  statistics?: Statistics
}

export interface PageBatch {
  rowCount: number
  /** One for each column that these rows use. */
  pages: DataPage[]
  /** What could not be written as it came. */
  lostPnexts: number
  escapedBytes: number
}

/** `lines` are checked, and have plain line ends. */
export function encodePages(lines: Buffer, hasFloatBits: boolean): PageBatch {
  // Readers refuse text that is not UTF-8.
  const decoded = isAscii(lines) ? undefined : decodeText(lines)
  const bytes = decoded ? Buffer.from(decoded) : lines
  freeAllNumbers()
  const wasm = startTask()
  const text = { bytes, at: wasm.copyIn(bytes), hasFloatBits }
  const { rowCount, columns, lostPnexts } = splitColumns(wasm, text)
  const encoder = new PageEncoder(wasm, text, rowCount, columns)
  const pages = rowCount > 0 ? columns.map((cells) => encoder.encode(cells)) : []
  return { rowCount, pages, lostPnexts, escapedBytes: countEscapes(decoded ?? '') }
}

/** How many bytes that were not UTF-8 a decoded text stands for. Each has grown to three. */
export function countEscapes(text: string): number {
  return (Buffer.byteLength(text) - encodeText(text).length) / 2
}

export function nullPage(column: Column, rowCount: number): DataPage {
  const text = { bytes: Buffer.alloc(0), at: 0, hasFloatBits: false }
  return new PageEncoder(startTask(), text, rowCount, []).encode(emptyCells(column))
}

class PageEncoder {
  private readonly valuesAt: number
  private readonly pageAt: number
  private readonly compressedAt: number

  /** Makes room for the largest of `columns`. */
  constructor(
    private readonly wasm: Wasm,
    private readonly text: SamText,
    private readonly rowCount: number,
    columns: Cells[],
  ) {
    const count = columns.reduce((most, { values }) => Math.max(most, values.length), 0)
    const pageBytes = text.bytes.length + rowCount + VALUE_BYTES * count + DELTA_HEADER_BYTES
    this.valuesAt = wasm.allocate(Float64Array.BYTES_PER_ELEMENT * count)
    this.pageAt = wasm.allocate(pageBytes)
    this.compressedAt = wasm.allocate(Math.ceil((7 / 6) * pageBytes))
  }

  encode(cells: Cells): DataPage {
    const { wasm, pageAt, compressedAt } = this
    const { column, values } = cells
    const levels = levelsOf(cells, this.rowCount)
    let end = pageAt
    for (const encoded of levels.encoded) end += encoded.copy(wasm.bytes, end)
    const encoding =
      column.type.startsWith('INT') && values.length > 0 ? 'DELTA_BINARY_PACKED' : 'PLAIN'
    if (values.length > 0) end = this.appendValues(cells, end)
    const compressedEnd = wasm.kernels.snappy(pageAt, end - pageAt, compressedAt)
    return {
      column,
      encoding,
      valueCount: levels.count,
      uncompressedSize: end - pageAt,
      bytes: new Uint8Array(wasm.bytes.subarray(compressedAt, compressedEnd)),
      statistics: statisticsOf(cells, this.text, this.rowCount),
    }
  }

  private appendValues({ column: { type }, values }: Cells, out: number): number {
    const { wasm, valuesAt } = this
    if (type === 'FLOAT') {
      return values.view().reduce((at, bits) => wasm.bytes.writeUInt32LE(bits, at), out)
    }
    new Float64Array(wasm.bytes.buffer, valuesAt, values.length).set(values.view())
    return type === 'BYTE_ARRAY'
      ? wasm.kernels.copyTexts(this.text.at, valuesAt, values.length, out)
      : wasm.kernels.packDeltas(valuesAt, values.length, Number(type === 'INT32'), out)
  }
}

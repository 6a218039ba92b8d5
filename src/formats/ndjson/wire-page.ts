import { ScanRow } from '../../kernels/binding/abi.js'
import { WireRow } from '../../kernels/binding/wire-abi.js'
import type { Library } from '../../model/header.js'
import type { OtherFields } from '../../model/lines.js'
import { omit, parseString } from '../../util/json.js'
import { decodeRange } from '../../util/text.js'
import type { HashCache } from '../records/hash-cache.js'
import { RowPage, type RowSource } from '../records/row-alignment.js'

export interface WireSource extends RowSource {
  name: string
  libraries: HashCache<Library>
  /** Unlike `referenceNames`, these are as the keys spell them, with no alias resolved. */
  keyReferences: HashCache<string>
  /** The libraries that lines name and the header lacks. */
  otherLibraries: Map<string, Library>
}

/**
 * Lines in canonical form, and their rows. A `span` parameter is the offset of a field in a row. That
 * field holds the start and end offsets of a JSON value.
 */
export class WirePage extends RowPage<WireSource> {
  /** `lineNumberOf` maps the index of a line in this text to its line number in the input. */
  constructor(
    bytes: Buffer,
    source: WireSource,
    private readonly lineNumberOf?: (line: number) => number | undefined,
  ) {
    super(bytes, source)
  }

  lineNumber(row: number): number | undefined {
    return this.lineNumberOf?.(this.word(row + WireRow.Line))
  }

  has(row: number, span: number): boolean {
    return this.word(row + span + 4) !== 0
  }

  startOf(row: number, span: number): number {
    return this.word(row + ScanRow.Start) + this.word(row + span)
  }

  endOf(row: number, span: number): number {
    return this.word(row + ScanRow.Start) + this.word(row + span + 4)
  }

  string(row: number, span: number): string {
    return parseString(this.bytes, this.startOf(row, span), this.endOf(row, span))
  }

  value(row: number, span: number): unknown {
    return this.has(row, span) ? JSON.parse(this.json(row, span)) : undefined
  }

  /** The fields that a user added. Their span may include `known` fields, which are left out. */
  otherFields(row: number, known: readonly string[]): OtherFields | undefined {
    if (!this.has(row, WireRow.Others)) return undefined
    return omit(JSON.parse(`{${this.json(row, WireRow.Others)}}`) as object, known)
  }

  private json(row: number, span: number): string {
    return decodeRange(this.bytes, this.startOf(row, span), this.endOf(row, span))
  }
}

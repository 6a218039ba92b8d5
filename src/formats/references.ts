import type { ReferenceTable } from '../kernels/binding/wasm.js'
import { type Header, headerField } from '../model/header.js'
import { encodeText } from '../util/text.js'

let tablesMade = 0

/** The @SQ lines of a header, in order. */
export class References {
  readonly lines: readonly string[]
  private packed: ReferenceTable | undefined

  constructor(header: Header) {
    this.lines = header.linesOf('@SQ')
  }

  name(id: number): string {
    return id < 0 ? '*' : (headerField(this.lines[id], 'SN') ?? '')
  }

  /** NaN where the line gives none. */
  length(id: number): number {
    return Number(headerField(this.lines[id], 'LN') || NaN)
  }

  get table(): ReferenceTable {
    return (this.packed ??= this.pack())
  }

  private pack(): ReferenceTable {
    const count = this.lines.length
    const namesAt = 4 * (count + 1)
    let size = namesAt
    for (let id = 0; id < count; id++) size += Buffer.byteLength(this.name(id))
    const bytes = Buffer.from(new SharedArrayBuffer(size))
    let longestName = 1
    for (let id = 0, end = 0; id < count; id++) {
      const length = encodeText(this.name(id)).copy(bytes, namesAt + end)
      longestName = Math.max(longestName, length)
      bytes.writeUInt32LE((end += length), 4 * (id + 1))
    }
    return { id: tablesMade++, count, longestName, bytes }
  }
}

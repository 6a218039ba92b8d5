import type { ReferenceTable } from '../kernels/binding/wasm.js'
import { type Header, headerField } from '../model/header.js'
import { encodeText } from '../util/text.js'

let tablesMade = 0

/** The @SQ lines of a header, in order. */
export class References {
  readonly lines: readonly string[]
  private readonly aliases: Header['aliases']
  private ids: Map<string, number> | undefined
  private packed: ReferenceTable | undefined

  constructor(header: Header) {
    this.lines = header.linesOf('@SQ')
    this.aliases = header.aliases
  }

  name(id: number): string {
    return id < 0 ? '*' : (headerField(this.lines[id], 'SN') ?? '')
  }

  /** By its name or an alias. */
  idOf(name: string): number | undefined {
    return (this.ids ??= new Map(this.entries())).get(name)
  }

  /** NaN where the line gives none. */
  length(id: number): number {
    return Number(headerField(this.lines[id], 'LN') || NaN)
  }

  get table(): ReferenceTable {
    return (this.packed ??= this.pack())
  }

  /** The table, if a scan of text needs it to know a reference by its other names. */
  get aliasTable(): ReferenceTable | undefined {
    return this.aliases.size > 0 ? this.table : undefined
  }

  private *entries(): Generator<[name: string, id: number]> {
    for (let id = 0; id < this.lines.length; id++) yield [this.name(id), id]
    for (const [alias, { id }] of this.aliases) yield [alias, id]
  }

  private pack(): ReferenceTable {
    const count = this.lines.length + this.aliases.size
    const idsAt = 4 * (count + 1)
    const namesAt = idsAt + 4 * count
    let size = namesAt
    for (const [name] of this.entries()) size += Buffer.byteLength(name)
    const bytes = Buffer.from(new SharedArrayBuffer(size))
    let [longestName, entry, end] = [1, 0, 0]
    for (const [name, id] of this.entries()) {
      const length = encodeText(name).copy(bytes, namesAt + end)
      longestName = Math.max(longestName, length)
      bytes.writeUInt32LE(id, idsAt + 4 * entry)
      bytes.writeUInt32LE((end += length), 4 * ++entry)
    }
    return { id: tablesMade++, count, hasAliases: this.aliases.size > 0, longestName, bytes }
  }
}

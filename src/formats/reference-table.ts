// The names of a header's references, in the form that the kernels read.

import type { ReferenceTable } from '../kernels/binding/wasm.js'
import type { Header } from '../model/header.js'
import { encodeText } from '../util/text.js'

const tables = new WeakMap<Header, ReferenceTable>()

export function referenceTable(header: Header): ReferenceTable {
  if (!tables.has(header)) tables.set(header, pack(header))
  return tables.get(header)!
}

/** The table, if the header has aliases. Scanning text needs it only to resolve those. */
export function aliasTable(header: Header): ReferenceTable | undefined {
  return header.aliases.size > 0 ? referenceTable(header) : undefined
}

function* entriesOf(header: Header): Generator<[name: string, id: number]> {
  for (let id = 0; id < header.referenceCount; id++) yield [header.referenceName(id), id]
  for (const [alias, { id }] of header.aliases) yield [alias, id]
}

/** The layout is: the offset of each name and of the end, then each name's id, then the names. */
function pack(header: Header): ReferenceTable {
  const count = header.referenceCount + header.aliases.size
  const idsAt = 4 * (count + 1)
  const namesAt = idsAt + 4 * count
  let size = namesAt
  for (const [name] of entriesOf(header)) size += Buffer.byteLength(name)
  const bytes = Buffer.from(new SharedArrayBuffer(size))
  let [longestName, entry, end] = [1, 0, 0]
  for (const [name, id] of entriesOf(header)) {
    const length = encodeText(name).copy(bytes, namesAt + end)
    longestName = Math.max(longestName, length)
    bytes.writeUInt32LE(id, idsAt + 4 * entry)
    bytes.writeUInt32LE((end += length), 4 * ++entry)
  }
  // The id is random, because every thread makes tables, and counters of their own would collide.
  return { id: Math.random(), count, hasAliases: header.aliases.size > 0, longestName, bytes }
}

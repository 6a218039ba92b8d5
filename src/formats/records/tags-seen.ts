// Which tags the scans have met, so that work on a tag that no record has can be skipped.
import { TagSeen } from '../../kernels/binding/abi.js'
import type { Wasm } from '../../kernels/binding/wasm.js'

/** A table of TagSeen bits, by the tag's name. */
export type TagsSeen = Uint8Array

/** Returns a copy of the kernels' table, and empties that. */
export function takeTagsSeen(wasm: Wasm): TagsSeen {
  const table = wasm.slice({ at: wasm.kernels.tagTable(), length: TagSeen.Entries })
  const copy = new Uint8Array(table)
  table.fill(0)
  return copy
}

/** A few names share an entry, so an answer of yes may be wrong, but an answer of no is right. */
export function mayHaveTag(seen: TagsSeen, name: string, how = TagSeen.AnyType): boolean {
  return (seen[((name.charCodeAt(0) & 63) << 6) | (name.charCodeAt(1) & 63)] & how) !== 0
}

import { TagSeen } from '../../kernels/binding/abi.js'
import type { Wasm } from '../../kernels/binding/wasm.js'

/**
 * Which tags the scans have met, so that work on a tag that no record has can be skipped. A few
 * names share an entry, so an answer of yes may be wrong, but an answer of no is right.
 */
export class TagsSeen {
  private readonly entries = new Uint8Array(TagSeen.Entries)

  /** Empties the kernels' table, and returns its entries, each as its place times 4 plus its bits. */
  static take(wasm: Wasm): number[] {
    const table = wasm.kernels.tagTable()
    const taken = []
    for (let word = 0; word < TagSeen.Entries; word += 4) {
      if (wasm.word(table + word) === 0) continue
      for (let place = word; place < word + 4; place++) {
        if (wasm.bytes[table + place] > 0) taken.push(4 * place + wasm.bytes[table + place])
        wasm.bytes[table + place] = 0
      }
    }
    return taken
  }

  constructor(readonly list: number[] = []) {
    for (const entry of list) this.entries[entry >> 2] |= entry & 3
  }

  add(taken: readonly number[]): void {
    for (const entry of taken) {
      if ((this.entries[entry >> 2] & entry & 3) !== (entry & 3)) this.list.push(entry)
      this.entries[entry >> 2] |= entry & 3
    }
  }

  has(name: string, how: TagSeen = TagSeen.AnyType): boolean {
    return (this.entries[((name.charCodeAt(0) & 63) << 6) | (name.charCodeAt(1) & 63)] & how) !== 0
  }
}

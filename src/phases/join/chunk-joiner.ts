import type { Packer } from '../../formats/records/row-alignment.js'
import { type Alignment, isPrimary } from '../../model/alignment.js'
import { Fingerprint } from '../../util/fingerprint.js'
import { type Mates, MateTable } from './mate-table.js'

/**
 * The layout of one template's entry in `words`, in 32-bit words. A single-end read has no pair
 * key.
 */
const enum Word {
  Name = 0,
  PairKey = 3,
  First = 6, // the index of its first record within the chunk
  Size = 7,
  Count = 8,
}

export interface JoinedChunk {
  /** The templates that were joined. */
  words: Int32Array
  /** The indexes within the chunk of the records that were not joined. */
  others: number[]
}

/**
 * Joins the templates whose primary records are all in one chunk. A worker can do this without
 * seeing any other chunk.
 */
export class ChunkJoiner {
  private readonly waiting: MateTable
  private readonly key = new Fingerprint()
  private words = new Int32Array(0)

  constructor(packer: Packer) {
    this.waiting = new MateTable(packer)
  }

  /** The result is valid until the next call. */
  join(records: readonly Alignment[], take: (mates: Mates) => void): JoinedChunk {
    if (this.words.length < Word.Count * records.length) {
      this.words = new Int32Array(2 * Word.Count * records.length)
    }
    const { key, words } = this
    const isJoined = new Uint8Array(records.length)
    let at = 0
    this.waiting.clear()
    for (let place = 0; place < records.length; place++) {
      const record = records[place]
      const mates = isPrimary(record.flag) && this.waiting.add(record, key)
      if (!mates) continue
      const firstPlace = place - (record.index - mates[0].index)
      putKey(words, at + Word.PairKey, key)
      record.hashName(key)
      putKey(words, at + Word.Name, key)
      words[at + Word.First] = firstPlace
      words[at + Word.Size] = mates.length
      at += Word.Count
      isJoined[firstPlace] = isJoined[place] = 1
      take(mates)
    }
    const others = []
    for (let place = 0; place < records.length; place++) if (!isJoined[place]) others.push(place)
    return { words: words.subarray(0, at), others }
  }
}

const key = new Fingerprint()

export function somePair(words: Int32Array, test: (pairKey: Fingerprint) => boolean): boolean {
  for (let at = 0; at < words.length; at += Word.Count) {
    if (words[at + Word.Size] === 2 && test(keyAt(words, at + Word.PairKey))) return true
  }
  return false
}

export function forEachTemplate(
  words: Int32Array,
  visit: (name: Fingerprint, firstPlace: number, size: number) => void,
): void {
  for (let at = 0; at < words.length; at += Word.Count) {
    visit(keyAt(words, at + Word.Name), words[at + Word.First], words[at + Word.Size])
  }
}

function keyAt(words: Int32Array, at: number): Fingerprint {
  return key.set(words[at], words[at + 1], words[at + 2])
}

function putKey(words: Int32Array, at: number, { a, b, c }: Fingerprint): void {
  words[at] = a
  words[at + 1] = b
  words[at + 2] = c
}

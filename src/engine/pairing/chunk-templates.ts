// The templates that lie whole in one chunk, which a worker can find without knowing any other.
import type { Packer } from '../../formats/records/row-alignment.js'
import { type Alignment, hashPair, isFollower } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import { Fingerprint } from '../../util/fingerprint.js'
import type { Mates } from './mate-finder.js'
import { MateTable } from './mate-table.js'

/** The words that stand for each template. A single-end read has no pair key. */
const enum Word {
  Name = 0,
  PairKey = 3,
  First = 6, // its first record's place in the chunk
  Size = 7,
  Count = 8,
}

export interface ChunkTemplates {
  words: Int32Array
  /** The places in the chunk of the records that are in none of the templates. */
  others: number[]
}

export class ChunkPairing {
  private readonly waiting: MateTable
  private readonly key = new Fingerprint()
  private words = new Int32Array(0)

  constructor(
    packer: Packer,
    private readonly takesSingleEnd: boolean,
  ) {
    this.waiting = new MateTable(packer)
  }

  /** The result is valid until the next call. */
  pair(records: readonly Alignment[], take: (mates: Mates) => void): ChunkTemplates {
    if (this.words.length < Word.Count * records.length) {
      this.words = new Int32Array(2 * Word.Count * records.length)
    }
    const { key, words } = this
    const isTaken = new Uint8Array(records.length)
    let at = 0
    this.waiting.clear()
    for (let place = 0; place < records.length; place++) {
      const record = records[place]
      const first = this.firstOf(record)
      if (!first) continue
      const firstPlace = place - (record.index - first.index)
      putKey(words, at + Word.PairKey, key)
      record.hashName(key)
      putKey(words, at + Word.Name, key)
      words[at + Word.First] = firstPlace
      words[at + Word.Size] = first === record ? 1 : 2
      at += Word.Count
      isTaken[firstPlace] = isTaken[place] = 1
      take(first === record ? [record] : [first, record])
    }
    const others = []
    for (let place = 0; place < records.length; place++) if (!isTaken[place]) others.push(place)
    return { words: words.subarray(0, at), others }
  }

  /** The first record of the template that this one completes. */
  private firstOf(record: Alignment): Alignment | undefined {
    if (isFollower(record.flag)) return undefined
    if (record.flag & Flag.Paired) return this.waiting.meet(hashPair(record, this.key), record)
    return this.takesSingleEnd ? record : undefined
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

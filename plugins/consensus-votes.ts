// Steps 4 to 6 of rule 18: the votes in each column of one read, and the bases that they call.
import { forEachSharedStretch, type PlacedRead } from './consensus-columns.js'
import {
  MAX_QUALITY,
  NO_CALL_QUALITY,
  qualityOf,
  unanimousQuality,
  WEIGHTS,
} from './consensus-model.js'

export interface Call {
  seq: string
  qual: string
  /** Over the read's columns. */
  mostVotes: number
  fewestVotes: number
  mostVotesOfA: number
  mostVotesOfB: number
  /** The share of all votes that are for another base than the called one. */
  shareAgainst: number
}

// A base is its index in LETTERS. Any letter but A, C, G and T counts as N.
const LETTERS = Buffer.from('ACGTN')
const N = 4
const NO_BASE = 5
const BASES = Uint8Array.from({ length: 256 }, (_, code) => {
  const base = 'ACGTacgt'.indexOf(String.fromCharCode(code))
  return base < 0 ? N : base % 4
})
const PHRED_OFFSET = 33
const MISSING_QUALITY = String.fromCharCode(PHRED_OFFSET + 20)

/** One template's vote in each column. */
class Votes {
  readonly bases: Uint8Array
  readonly qualities: Uint8Array

  constructor(columns: number) {
    this.bases = new Uint8Array(columns).fill(NO_BASE)
    this.qualities = new Uint8Array(columns)
  }

  /** Step 4: where mates overlap, they have one vote between them. */
  readonly add = ({ seq, qual }: PlacedRead, from: number, to: number, length: number): void => {
    if (seq.includes('=')) throw new Error('a SEQ of its set has = in place of bases')
    if (qual === '*') qual = MISSING_QUALITY.repeat(seq.length)
    const { bases, qualities } = this
    for (const end = to + length; to < end; from++, to++) {
      const base = BASES[seq.charCodeAt(from) & 0xff]
      const quality = Math.min(qual.charCodeAt(from) - PHRED_OFFSET, MAX_QUALITY)
      if (bases[to] === NO_BASE) {
        bases[to] = base
        qualities[to] = quality
      } else if (bases[to] === base) {
        qualities[to] = Math.min(qualities[to] + quality, MAX_QUALITY)
      } else {
        if (quality >= qualities[to]) bases[to] = quality > qualities[to] ? base : N
        qualities[to] = Math.abs(quality - qualities[to])
      }
    }
  }
}

/** The votes of one strand. `counts` and `weights` have four items for each column, one a base. */
class VoteTally {
  readonly counts: Int32Array
  readonly weights: Float64Array
  /** What `call` found. */
  base = N
  quality = NO_CALL_QUALITY
  depth = 0

  constructor(columns: number) {
    this.counts = new Int32Array(4 * columns)
    this.weights = new Float64Array(4 * columns)
  }

  count(copies: PlacedRead[][], target: PlacedRead, votes: Votes, minQuality: number): void {
    const { counts, weights } = this
    const { bases, qualities } = votes
    const columns = target.seq.length
    counts.fill(0, 0, 4 * columns)
    weights.fill(0, 0, 4 * columns)
    for (const reads of copies) {
      bases.fill(NO_BASE, 0, columns)
      for (const read of reads) forEachSharedStretch(read, target, votes.add)
      for (let column = 0; column < columns; column++) {
        const base = bases[column]
        const quality = qualities[column]
        if (base >= N || quality < minQuality) continue
        counts[4 * column + base]++
        weights[4 * column + base] += WEIGHTS[quality]
      }
    }
  }

  /** Step 5: the likeliest base is called. A tie, or a column with no vote, is N. */
  call(column: number, expected: number): void {
    const { counts, weights } = this
    const at = 4 * column
    this.depth = counts[at] + counts[at + 1] + counts[at + 2] + counts[at + 3]
    // The quick path: every vote is for the base that the survivor has.
    if (expected < N && counts[at + expected] === this.depth && weights[at + expected] > 0) {
      this.base = expected
      this.quality = unanimousQuality(weights[at + expected])
    } else this.callDisputed(at)
  }

  private callDisputed(at: number): void {
    const { weights } = this
    let best = 0
    for (let base = 1; base < N; base++) if (weights[at + base] > weights[at + best]) best = base
    let odds = 0
    let isTie = false
    for (let base = 0; base < N && !isTie; base++) {
      if (base === best) continue
      isTie = weights[at + base] === weights[at + best]
      odds += Math.exp(weights[at + base] - weights[at + best])
    }
    this.base = isTie ? N : best
    this.quality = isTie ? NO_CALL_QUALITY : qualityOf(odds)
  }
}

function scratchFor(columns: number): { votes: Votes; a: VoteTally; b: VoteTally; text: Buffer } {
  const [a, b] = [new VoteTally(columns), new VoteTally(columns)]
  return { votes: new Votes(columns), a, b, text: Buffer.alloc(2 * columns) }
}

/** Reused by every call, since new arrays would cost more than the counting. */
let scratch = scratchFor(1024)

/**
 * Calls the bases of one of the survivor's reads. `strands` has the templates of strands A and B,
 * or without a duplex UMI all of them in one list.
 */
export function callRead(target: PlacedRead, strands: PlacedRead[][][], minQuality: number): Call {
  const columns = target.seq.length
  if (columns > scratch.votes.bases.length) scratch = scratchFor(2 * columns)
  const { votes, a, b, text } = scratch
  const [ofA, ofB = []] = strands
  const hasBoth = ofA.length > 0 && ofB.length > 0
  const isOnlyB = ofA.length === 0
  a.count(isOnlyB ? ofB : ofA, target, votes, minQuality)
  if (hasBoth) b.count(ofB, target, votes, minQuality)

  let [most, fewest, mostOfA, mostOfB, total, agreeing] = [0, 2 ** 30, 0, 0, 0, 0]
  for (let column = 0; column < columns; column++) {
    const expected = BASES[target.seq.charCodeAt(column) & 0xff]
    a.call(column, expected)
    let { base, quality, depth } = a
    if (depth > mostOfA) mostOfA = depth
    if (hasBoth) {
      // Step 6: each strand is called alone, and the two must agree.
      b.call(column, expected)
      if (b.base !== base) base = N
      quality = base === N ? NO_CALL_QUALITY : Math.min(quality + b.quality, MAX_QUALITY)
      depth += b.depth
      if (b.depth > mostOfB) mostOfB = b.depth
      if (base !== N) agreeing += b.counts[4 * column + base]
    }
    if (base !== N) agreeing += a.counts[4 * column + base]
    if (depth > most) most = depth
    if (depth < fewest) fewest = depth
    total += depth
    text[column] = LETTERS[base]
    text[columns + column] = PHRED_OFFSET + quality
  }
  return {
    seq: text.toString('latin1', 0, columns),
    qual: text.toString('latin1', columns, 2 * columns),
    mostVotes: most,
    fewestVotes: fewest,
    mostVotesOfA: isOnlyB ? 0 : mostOfA,
    mostVotesOfB: isOnlyB ? mostOfA : mostOfB,
    shareAgainst: total > 0 ? (total - agreeing) / total : 0,
  }
}

// Simulates an aligner's output for a targeted panel with duplex UMIs: SAM text, grouped by name.
// A read's name starts with the number of its molecule, from which `moleculeOf` gives the truth.
//   node test/bench/panel.js RECORDS [COPIES] > panel.sam
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { fileURLToPath } from 'node:url'
import { naiveMismatches } from '../support/consensus-model.js'
import { seededRandom } from '../support/random.js'
import { inChunks, randomReference } from './simulate.js'

/** The reference positions that a read covers, with its clips. */
const SPAN = 150
const MEAN_COPIES = 4
const RATE = {
  // Of molecules.
  trueSubstitution: 0.1,
  trueIndel: 0.05,
  // Of bases. Damage is in every copy of one strand, and a PCR error in about a quarter of them.
  damage: 3e-5,
  pcrError: 2e-4,
  umiError: 0.002,
  // Of reads.
  clip: 0.06,
  falseIndel: 0.01,
}
const USUAL_QUALITY = 37
/** Each lower quality, and its share of the bases. A base is as often wrong as its quality says. */
const LOWER_QUALITIES = new Map([
  [25, 0.08],
  [11, 0.04],
])

export const [REFERENCE] = randomReference(100_000)

const otherBase = (random, base) => random.pick('ACGT'.replace(base, ''))
const randomBases = (random, length) => Array.from({ length }, () => random.pick('ACGT')).join('')

/** The numbers below `length` that are hit, each with this chance. */
function hits(random, length, chance) {
  const found = []
  const skip = () => Math.floor(Math.log(1 - random()) / Math.log(1 - chance))
  for (let at = skip(); at < length; at += 1 + skip()) found.push(at)
  return found
}

function mutated(random, bases, chance) {
  for (const at of hits(random, bases.length, chance)) bases = replaced(random, bases, at)
  return bases
}

function replaced(random, bases, at) {
  return bases.slice(0, at) + otherBase(random, bases[at]) + bases.slice(at + 1)
}

function randomGap(random, at) {
  const length = 1 + random.below(3)
  return { at, length, kind: random.pick('ID'), inserted: randomBases(random, length) }
}

/** `bases` has one letter for each reference position from `start`. `at` is an index into it. */
export function moleculeOf(id) {
  const random = seededRandom(id + 1000)
  const length = 200 + random.below(150)
  const start = 1 + random.below(REFERENCE.bases.length - length)
  const bases = REFERENCE.bases.substr(start - 1, length)
  const umi = [randomBases(random, 6), randomBases(random, 6)]
  // A variant lies clear of the clips: where the mates overlap, or else in the left read alone.
  const at = length <= 240 ? length >> 1 : 30 + random.below(15)
  const fate = random()
  if (fate < RATE.trueSubstitution) return { start, umi, bases: replaced(random, bases, at), at }
  if (fate > 1 - RATE.trueIndel) return { start, umi, bases, gap: randomGap(random, at) }
  return { start, umi, bases }
}

/** Yields the header, then about `records` records. By default molecules differ in their copies. */
export function* simulatePanel({ records, copies, seed = 1 }) {
  const random = seededRandom(seed)
  yield '@HD\tVN:1.6\tSO:unsorted\tGO:query'
  yield `@SQ\tSN:${REFERENCE.name}\tLN:${REFERENCE.bases.length}`
  yield '@RG\tID:panel\tSM:panel\tLB:panel\tPL:ILLUMINA'
  for (let id = 0, written = 0; written < records; id++) {
    const molecule = moleculeOf(id)
    const strands = [0, 1].map(() => {
      const damaged = mutated(random, molecule.bases, RATE.damage)
      return { damaged, miscopied: mutated(random, damaged, RATE.pcrError) }
    })
    const count = copies ?? 1 + Math.floor(Math.log(1 - random()) / Math.log(1 - 1 / MEAN_COPIES))
    for (let copy = 0; copy < count; copy++, written += 2) {
      const strand = random.below(2)
      const { damaged, miscopied } = strands[strand]
      const bases = random() < 0.25 ? miscopied : damaged
      yield* pairOf(random, `${id}_${copy}`, { ...molecule, bases }, strand === 1)
    }
  }
}

function pairOf(random, name, molecule, isStrandB) {
  const reads = [0, molecule.bases.length - SPAN].map((from) => sequence(random, molecule, from))
  const halves = molecule.umi.map((half) => mutated(random, half, RATE.umiError))
  const umi = (isStrandB ? halves.reverse() : halves).join('-')
  const flags = isStrandB ? [163, 83] : [99, 147]
  const tlen = reads[1].end - reads[0].pos + 1
  return reads.map((read, i) => {
    const { MD, NM } = naiveMismatches(read, REFERENCE.bases)
    const place = [
      REFERENCE.name,
      read.pos,
      60,
      read.cigar,
      '=',
      reads[1 - i].pos,
      i ? -tlen : tlen,
    ]
    const tags = [`NM:i:${NM}`, `MD:Z:${MD}`, 'RG:Z:panel', `RX:Z:${umi}`]
    return [name, flags[i], ...place, read.seq, read.qual, ...tags].join('\t')
  })
}

function sequence(random, { start, bases, gap }, from) {
  const clips = [0, 0]
  if (random() < RATE.clip) clips[random.below(2)] = 1 + random.below(20)
  const [first, end] = [from + clips[0], from + SPAN - clips[1]]
  const gaps = gap && gap.at > first && gap.at < end ? [gap] : []
  if (random() < RATE.falseIndel) {
    const at = from + 25 + random.below(SPAN - 50)
    if (gaps.every((other) => Math.abs(other.at - at) > 5)) gaps.push(randomGap(random, at))
  }

  let [seq, cigar, next] = [bases.slice(from, first), clips[0] ? `${clips[0]}S` : '', first]
  for (const { at, length, kind, inserted } of gaps.sort((a, b) => a.at - b.at)) {
    seq += bases.slice(next, at) + (kind === 'I' ? inserted : '')
    cigar += `${at - next}M${length}${kind}`
    next = kind === 'I' ? at : at + length
  }
  seq += bases.slice(next, from + SPAN)
  cigar += `${end - next}M${clips[1] ? `${clips[1]}S` : ''}`
  return { pos: start + first, end: start + end - 1, cigar, ...misread(random, seq) }
}

function misread(random, seq) {
  const qual = Buffer.alloc(seq.length, 33 + USUAL_QUALITY)
  for (const [quality, share] of LOWER_QUALITIES) {
    for (const at of hits(random, seq.length, share)) qual[at] = 33 + quality
  }
  for (const quality of [USUAL_QUALITY, ...LOWER_QUALITIES.keys()]) {
    for (const at of hits(random, seq.length, 10 ** (-quality / 10))) {
      if (qual[at] === 33 + quality) seq = replaced(random, seq, at)
    }
  }
  return { seq, qual: qual.toString('latin1') }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [records = 1000, copies] = process.argv.slice(2).map(Number)
  await pipeline(Readable.from(inChunks(simulatePanel({ records, copies }))), process.stdout)
}

// Simulated libraries whose copies have ragged ends. A read's name is `MOLECULE_COPY`.
import { randomText, withErrors } from './ragged-ends.js'
import { seededRandom } from './random.js'
import { namesOf } from './sam.js'

const COMPLEMENT = { A: 'T', C: 'G', G: 'C', T: 'A' }
const reverseComplement = (bases) =>
  Array.from(bases, (base) => COMPLEMENT[base])
    .reverse()
    .join('')
const fastq = (name, bases) => `@${name}\n${bases}\n+\n${'I'.repeat(bases.length)}`

const GENOME = randomText(seededRandom(1), 1_000_000)
export const FASTA = `>chr1\n${GENOME}\n`
const moleculeOf = (name) => name.split('_')[0]

/** A whole number from 0 up, with this mean, and a long tail. */
function geometric(random, mean) {
  return Math.floor(Math.log(1 - random()) / Math.log(mean / (mean + 1)))
}

/** Calls `newMolecule` for each molecule, and what that returns for each of its copies. */
function library(molecules, meanCopies, newMolecule) {
  const random = seededRandom(2)
  return Array.from({ length: molecules }, (_, molecule) => {
    const newCopy = newMolecule(random, molecule)
    const length = 1 + geometric(random, meanCopies - 1)
    return Array.from({ length }, (_, copy) => newCopy(`${molecule}_${copy}`))
  }).flat()
}

/** `lost` is the mean number of bases that a read lacks at each of its ends. */
export const PLATFORMS = {
  hifi: { errors: 0.002, lost: 1 },
  nanopore: { errors: 0.03, lost: 4 },
  'nanopore with adapters': { errors: 0.03, lost: 4, hasAdapters: true },
}

/**
 * FASTQ of 1 to 3 kb molecules, read on either strand. With `amplicons` they come from only so many
 * places, and have a 24-base UMI as the tag RX, for `minimap2 -y`.
 */
export function longReads({ errors, lost, hasAdapters }, { molecules, amplicons }) {
  const adapter = randomText(seededRandom(3), 28)
  return library(molecules, amplicons ? 8 : 2.5, (random, molecule) => {
    const start = amplicons ? 5000 * (1 + (molecule % amplicons)) : 100 + random.below(990_000)
    const insert = GENOME.slice(start, start + 1000 + (amplicons ? 0 : random.below(2000)))
    const umi = randomText(random, 24)
    return (name) => {
      const strand = random() < 0.5 ? insert : reverseComplement(insert)
      // A pore gives some noise before the first adapter, and lets go somewhere in the last.
      const head = hasAdapters ? randomText(random, geometric(random, 8)) + adapter : ''
      const tail = hasAdapters ? reverseComplement(adapter).slice(0, random.below(29)) : ''
      const whole = head + strand + tail
      const read = whole.slice(geometric(random, lost), whole.length - geometric(random, lost))
      const tag = amplicons ? `\tRX:Z:${withErrors(random, umi, errors)}` : ''
      return fastq(name + tag, withErrors(random, read, errors))
    }
  })
}

/**
 * FASTQ of short, deaminated molecules from the genome's first `span` bases. A tenth of the copies
 * were not merged, and are interleaved pairs, for `bwa mem -p`.
 */
export function ancientReads({ molecules, span }) {
  return library(molecules, 2.5, (random) => {
    const start = 100 + random.below(span - 600)
    const insert = GENOME.slice(start, start + 35 + Math.min(200, geometric(random, 25)))
    const strand = random() < 0.5 ? insert : reverseComplement(insert)
    const damaged = strand
      .replace(/C/g, (base, at) => (random() < 0.3 / 2 ** at ? 'T' : base))
      .replace(/G/g, (base, at) => (random() < 0.3 / 2 ** (strand.length - 1 - at) ? 'A' : base))
    return (name) => {
      if (random() < 0.9) return fastq(name, damaged)
      const mates = [damaged, reverseComplement(damaged)]
      return mates.map((bases) => fastq(name, bases.slice(0, 75))).join('\n')
    }
  })
}

/**
 * Interleaved FASTQ of two loci that were ligated, so that many reads cross the junction. One read in
 * ten lacks its first 1 to 3 bases.
 */
export function hiCReads({ molecules }) {
  return library(molecules, 1.5, (random) => {
    const [left, right] = [0, 1].map(() => {
      const start = 100 + random.below(990_000)
      const locus = GENOME.slice(start, start + 50 + random.below(250))
      return random() < 0.5 ? locus : reverseComplement(locus)
    })
    return (name) =>
      [left + right, reverseComplement(left + right)]
        .map((bases) => bases.slice(random() < 0.1 ? 1 + random.below(3) : 0).slice(0, 100))
        .map((bases) => fastq(name, bases))
        .join('\n')
  })
}

/** Takes the SAM lines before and after a run, and counts their mapped templates. */
export function outcomeOf(...runs) {
  const [given, kept] = runs.map((lines) => namesOf(lines, ({ flag }) => !(flag & 0x4)))
  const [molecules, left] = [given, kept].map((names) => new Set(names.map(moleculeOf)).size)
  return { kept: kept.length, missed: kept.length - left, lost: molecules - left }
}

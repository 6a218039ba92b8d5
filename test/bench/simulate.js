// Simulates an aligner's output for a 30× paired-end run: SAM text, grouped by name.
//   node test/bench/simulate.js RECORDS [SEED] > reads.sam
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { fileURLToPath } from 'node:url'
import { seededRandom } from '../support/random.js'

const READ_LENGTH = 150
const COVERAGE = 30
const CONTIGS = ['chr1', 'chr2', 'chr10', 'chrX']
const MARGIN = 1000
const RATE = {
  duplicate: 0.12,
  optical: 0.02, // part of the duplicates
  singleEnd: 0.005,
  unmappedMate: 0.01,
  unmappedPair: 0.003,
  otherContig: 0.01,
  clip: 0.06,
  supplementary: 0.2, // of the clipped reads
  deletion: 0.01,
  mismatch: 0.3,
  flawlessQuality: 0.25,
  umiError: 0.005, // of each base
}

// Each template owns one cell of the flow cell, so names are unique and pixels stay below 32,768.
const CELL = 64
const CELLS_ACROSS = 500
const TILES = 312
const CELL_COUNT = CELLS_ACROSS * CELLS_ACROSS * TILES
const CELL_STRIDE = 48_271_013

/** Random contigs, long enough to give `records` reads 30× coverage. */
export function randomReference(records, seed = 1) {
  const random = seededRandom(seed)
  const length = Math.ceil((records * READ_LENGTH) / COVERAGE / CONTIGS.length) + 2 * MARGIN
  return CONTIGS.map((name) => {
    const bases = Buffer.alloc(length)
    for (let i = 0; i < length; i++) bases[i] = 'ACGT'.charCodeAt(random.below(4))
    return { name, bases: bases.toString('latin1') }
  })
}

/** Yields SAM lines: the header, then about `records` records. With `umiLength`, each has an RX tag. */
export function* simulate({
  records,
  seed = 1,
  libraries = 2,
  duplicates = RATE.duplicate,
  umiLength,
}) {
  const reference = randomReference(records, seed)
  const random = seededRandom(seed + 1)
  // Its own numbers, so that the reads are the same with UMIs and without.
  const misreading = seededRandom(seed + 2)
  yield '@HD\tVN:1.6\tSO:unsorted\tGO:query'
  for (const { name, bases } of reference) yield `@SQ\tSN:${name}\tLN:${bases.length}`
  for (let lane = 1; lane <= 2 * libraries; lane++) {
    yield `@RG\tID:lane${lane}\tSM:sample${seed}\tLB:lib${Math.ceil(lane / 2)}\tPL:ILLUMINA`
  }

  let molecules = 0
  for (let written = 0, cell = 0; written < records; cell = (cell + CELL_STRIDE) % CELL_COUNT) {
    const isCopy = molecules > 0 && random() < (duplicates - RATE.optical) / (1 - RATE.optical)
    const id = isCopy ? random.below(molecules) : molecules++
    const drawing = seededRandom(seed * 0x3779b1 + id)
    const molecule = drawMolecule(drawing, reference, libraries)
    const umi = Array.from({ length: umiLength ?? 0 }, () => drawing.pick('ACGT'))
    const lane = 2 * molecule.library + 1 + random.below(2)
    const isFlipped = random() < 0.5
    const clusters = random() < RATE.optical ? 2 : 1
    for (let cluster = 0; cluster < clusters; cluster++) {
      const name = clusterName(random, lane, cell, cluster)
      const lines = sequence(random, molecule, { name, lane, isFlipped })
      written += lines.length
      const tag = umiLength ? `\tRX:Z:${misread(misreading, umi)}` : ''
      for (const line of lines) yield line + tag
    }
  }
}

function drawMolecule(random, reference, libraries) {
  const place = () => MARGIN / 2 + random.below(reference[0].bases.length - 2 * MARGIN)
  const contig = random.pick(reference)
  const start = place()
  const insert = 180 + random.below(150) + random.below(150) + random.below(150)
  const right =
    random() < RATE.otherContig
      ? { contig: random.pick(reference), start: place() }
      : { contig, start: start + insert - READ_LENGTH }
  const elsewhere = { contig: random.pick(reference), start: place() }
  return { library: random.below(libraries), left: { contig, start }, right, elsewhere }
}

function misread(random, bases) {
  const read = (base) => (random() < RATE.umiError ? random.pick('ACGT'.replace(base, '')) : base)
  return bases.map(read).join('')
}

function clusterName(random, lane, cell, cluster) {
  const tile = Math.floor(cell / CELLS_ACROSS ** 2)
  const tileName = 1101 + 100 * Math.floor(tile / 78) + (tile % 78)
  const x = (cell % CELLS_ACROSS) * CELL + (cluster * CELL) / 2 + random.below(CELL / 2)
  const y = (Math.floor(cell / CELLS_ACROSS) % CELLS_ACROSS) * CELL + random.below(CELL)
  return `A00741:215:HV3KJDSXY:${lane}:${tileName}:${x}:${y}`
}

/** The records of one cluster: its reads, then any supplementary records. */
function sequence(random, molecule, { name, lane, isFlipped }) {
  const reads = [align(random, molecule.left, false), align(random, molecule.right, true)]
  if (isFlipped) reads.reverse()
  const fate = random()
  if (fate < RATE.singleEnd) reads.pop()
  else if (fate < RATE.singleEnd + RATE.unmappedMate) reads[1] = unmapped(reads[1], reads[0])
  else if (fate > 1 - RATE.unmappedPair) reads.splice(0, 2, ...reads.map((read) => unmapped(read)))

  const lines = []
  reads.forEach((read, i) => {
    const line = (record) => formatRecord(record, { name, lane, segment: i, mate: reads[1 - i] })
    if (read.clip < 20 || random() >= RATE.supplementary) return lines.push(line(read))
    const part = supplementary(read, molecule.elsewhere)
    lines.push(line(linked(read, part)), line(linked(part, read)))
  })
  return lines
}

function align(random, { contig, start }, isReverse) {
  const clip = random() < RATE.clip ? 1 + random.below(50) : 0
  const leading = clip > 0 && random() < 0.5 ? clip : 0
  const matched = READ_LENGTH - clip
  const from = start + leading
  const split = 10 + random.below(matched - 20)
  const bases = (offset, length) => contig.bases.substr(from + offset, length)

  let shape = { seq: bases(0, matched), cigar: `${matched}M`, md: `${matched}`, edits: 0 }
  const change = random()
  if (change < RATE.deletion) {
    const rest = matched - split
    const seq = bases(0, split) + bases(split + 1, rest)
    shape = {
      seq,
      cigar: `${split}M1D${rest}M`,
      md: `${split}^${bases(split, 1)}${rest}`,
      edits: 1,
    }
  } else if (change < RATE.mismatch) {
    const rest = matched - split - 1
    const seq = bases(0, split) + (bases(split, 1) === 'A' ? 'G' : 'A') + bases(split + 1, rest)
    shape = { seq, cigar: shape.cigar, md: `${split}${bases(split, 1)}${rest}`, edits: 1 }
  }

  const junk = Array.from({ length: clip }, () => random.pick('ACGT')).join('')
  const clipOp = clip > 0 ? `${clip}S` : ''
  return {
    flag: isReverse ? 0x10 : 0,
    rname: contig.name,
    pos: from + 1,
    end: from + matched + (change < RATE.deletion ? 1 : 0),
    mapq: random() < 0.93 ? 60 : random.below(60),
    cigar: leading ? clipOp + shape.cigar : shape.cigar + clipOp,
    seq: leading ? junk + shape.seq : shape.seq + junk,
    qual: binnedQualities(random),
    clip,
    tags:
      `\tNM:i:${shape.edits}\tMD:Z:${shape.md}\tAS:i:${matched - 5 * shape.edits}` +
      `\tXS:i:${random() < 0.7 ? 0 : 19 + random.below(30)}`,
  }
}

const qualities = Buffer.alloc(READ_LENGTH)

/** The four bins of a NovaSeq. Flawless reads are common, so scores often tie. */
function binnedQualities(random) {
  qualities.fill('F')
  const flaws = random() < RATE.flawlessQuality ? 0 : 1 + random.below(16)
  for (let i = 0; i < flaws; i++) {
    qualities[random.below(READ_LENGTH)] = random.pick('::::::,,,#').charCodeAt(0)
  }
  return qualities.toString('latin1')
}

function unmapped({ seq, qual }, { rname, pos } = { rname: '*', pos: 0 }) {
  return { flag: 0x4, rname, pos, mapq: 0, cigar: '*', seq, qual, clip: 0, tags: '' }
}

function supplementary(read, { contig, start }) {
  return {
    ...read,
    flag: read.flag | 0x800,
    rname: contig.name,
    pos: start + 1,
    end: start + read.clip,
    cigar: `${read.clip}M${READ_LENGTH - read.clip}H`,
    seq: contig.bases.substr(start, read.clip),
    qual: read.qual.slice(0, read.clip),
    tags: `\tNM:i:0\tMD:Z:${read.clip}\tAS:i:${read.clip}\tXS:i:0`,
  }
}

function linked(record, { rname, pos, flag, cigar, mapq }) {
  const strand = flag & 0x10 ? '-' : '+'
  return { ...record, tags: `${record.tags}\tSA:Z:${rname},${pos},${strand},${cigar},${mapq},0;` }
}

function formatRecord(read, { name, lane, segment, mate }) {
  let { flag, tags } = read
  let mateFields = '*\t0\t0'
  if (mate) {
    const isNear = read.rname === mate.rname && read.rname !== '*'
    const isProper = isNear && !((read.flag | mate.flag) & 0x804)
    const span = Math.max(read.end, mate.end) - Math.min(read.pos, mate.pos) + 1
    const tlen = isProper ? (read.flag & 0x10 ? -span : span) : 0
    flag |= 0x1 | (0x40 << segment) | ((mate.flag & 0x14) << 1) | (isProper ? 0x2 : 0)
    mateFields = `${isNear ? '=' : mate.rname}\t${mate.pos}\t${tlen}`
    if (mate.cigar !== '*') tags += `\tMC:Z:${mate.cigar}`
  }
  const { rname, pos, mapq, cigar, seq, qual } = read
  const place = `${rname}\t${pos}\t${mapq}\t${cigar}`
  return `${name}\t${flag}\t${place}\t${mateFields}\t${seq}\t${qual}${tags}\tRG:Z:lane${lane}`
}

/** Joins lines into text of about a megabyte at a time. */
export function* inChunks(lines) {
  let text = ''
  for (const line of lines) {
    text += line + '\n'
    if (text.length < 2 ** 20) continue
    yield text
    text = ''
  }
  yield text
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [records = 1000, seed = 1] = process.argv.slice(2).map(Number)
  await pipeline(Readable.from(inChunks(simulate({ records, seed }))), process.stdout)
}

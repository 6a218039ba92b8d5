// Libraries of known make-up, and reads of them with known faults.
import { seededRandom } from './random.js'
import { record } from './sam.js'

function normal(random) {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random())
}

export function poisson(random, mean) {
  if (mean > 50) return Math.max(0, Math.round(mean + Math.sqrt(mean) * normal(random)))
  let count = 0
  for (let rest = random(); rest > Math.exp(-mean); rest *= random()) count++
  return count
}

/** How much each molecule was amplified. Each has the mean 1. */
export const AMPLIFICATIONS = {
  even: () => 1,
  exponential: (random) => -Math.log(1 - random()),
  'log-normal': (random) => Math.exp(normal(random) - 0.5),
  'two classes': (random) => (random() < 0.1 ? 5.5 : 0.5),
}

const TILES = 24
const TILE_WIDTH = 30_000

/**
 * Returns the lines of a SAM file, and the truth about them. Each of `molecules` is read `depth`
 * times on average. A read group's `optical` is the share of its reads that have an optical copy,
 * which lies within `opticalSpread` pixels. `pile` is the size of one set on chrM. With `umi` as
 * 'duplex', the two strands of a molecule show the halves of its UMI in opposite order. With
 * 'dual', the UMI has two halves too, but a molecule has only one strand.
 */
export function simulateLibrary({
  seed = 1,
  molecules = 2000,
  depth = 0.5,
  amplification = 'even',
  readGroups = [{ id: 'lane1' }, { id: 'lane2' }],
  opticalSpread = 50,
  pile = 0,
  umi,
  isPaired = true,
  hasPixels = true,
  references = ['chr1', 'chr2', 'chr3'],
} = {}) {
  const random = seededRandom(seed)
  const libraries = [...new Set(readGroups.map(({ library = 'lib' }) => library))]
  const records = []
  const truth = { templates: 0, molecules: 0, optical: 0, bothStrands: 0 }
  const half = () => Array.from({ length: 6 }, () => random.pick('ACGT')).join('')
  const near = (at) => at + 1 + random.below(opticalSpread)

  function write({ rname, pos, halves }, { id }, isStrandB, tile, x, y) {
    const serial = truth.templates++
    const qname = hasPixels ? `M${serial}:1:FC:1:${tile}:${x}:${y}` : `read${serial}`
    const tags = [`RG:Z:${id}`]
    if (umi) tags.push(`RX:Z:${(isStrandB ? halves.toReversed() : halves).join('-')}`)
    const fields = { rname, tags, qual: `III${random.pick('5?I')}` }
    if (!isPaired) return records.push(record(qname, 0, pos, fields))
    const [left, right] = isStrandB ? [163, 83] : [99, 147]
    records.push(
      record(qname, left, pos, { ...fields, rnext: '=', pnext: pos + 200 }),
      record(qname, right, pos + 200, { ...fields, rnext: '=', pnext: pos }),
    )
  }

  function sequence(rname, pos, library, copies) {
    const groups = readGroups.filter((group) => (group.library ?? 'lib') === library)
    const molecule = { rname, pos, halves: [half(), half()] }
    const onlyStrand = umi === 'duplex' ? undefined : random() < 0.5
    const strands = new Set()
    for (let copy = 0; copy < copies; copy++) {
      const group = random.pick(groups)
      const isStrandB = onlyStrand ?? random() < 0.5
      const [tile, x, y] = [TILES, TILE_WIDTH, TILE_WIDTH].map((size) => 1101 + random.below(size))
      strands.add(isStrandB)
      write(molecule, group, isStrandB, tile, x, y)
      if (random() >= (group.optical ?? 0)) continue
      write(molecule, group, isStrandB, tile, near(x), near(y))
      truth.optical++
    }
    if (strands.size > 0) truth.molecules++
    if (strands.size > 1) truth.bothStrands++
  }

  for (let i = 0; i < molecules; i++) {
    const copies = poisson(random, depth * AMPLIFICATIONS[amplification](random))
    // With UMIs, several molecules share their ends, as in a panel.
    const site = umi ? Math.floor(i / 4) : i
    sequence(references[site % references.length], 1 + 3 * site, random.pick(libraries), copies)
  }
  sequence('chrM', 101, libraries[0], pile)
  const header = [
    ...[...references, 'chrM'].map((name) => `@SQ\tSN:${name}\tLN:100000000`),
    ...readGroups.map(({ id, library = 'lib' }) => `@RG\tID:${id}\tSM:sample\tLB:${library}`),
  ]
  return { lines: [...header, ...records], truth }
}

/** Optical copies beyond the default distance, most of them in one lane, and a pile on chrM. */
export const FAULTY = {
  amplification: 'exponential',
  readGroups: [
    { id: 'lane1', optical: 0.03 },
    { id: 'lane2', optical: 0.03 },
    { id: 'lane3', optical: 0.03 },
    { id: 'lane4', optical: 0.6 },
  ],
  opticalSpread: 2000,
}

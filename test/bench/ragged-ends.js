// Prints the manual's figures for ragged ends: `node test/bench/ragged-ends.js`. Needs minimap2 and bwa.
import { randomText } from '../support/ragged-ends.js'
import { seededRandom } from '../support/random.js'
import { HEADER, record } from '../support/sam.js'
import * as simulated from '../support/simulate-ragged.js'
import { Workspace } from '../support/workspace.js'

const { ancientReads, outcomeOf, FASTA, hiCReads, longReads, PLATFORMS } = simulated
const space = new Workspace(
  { teardown: (remove) => process.on('exit', remove) },
  { 'ref.fa': FASTA },
)
await space.out('bwa index ref.fa')

async function trial(title, reads, aligner, choices) {
  space.write('in.fq', reads)
  const given = await space.lines(`${aligner} ref.fa in.fq | tee in.sam`)
  console.log(`${title}: ${reads.length} templates`)
  for (const options of ['', ...choices]) {
    const { kept, missed, lost } = outcomeOf(
      given,
      await space.lines(`sam-dedup in.sam ${options}`),
    )
    console.log(`  kept ${kept}, missed ${missed}, lost ${lost}: ${options || 'no options'}`)
  }
}

async function time(title, records, options) {
  space.write('in.sam', [...HEADER, ...records])
  const command = `command time -f '%U s user, %S s system, %M kB' sam-dedup -q in.sam ${options} -o out.sam`
  const { stderr } = await space.run(command)
  console.log(`${title}, ${options}: ${stderr.trim()}`)
}

const within = (tolerance) => `--full-length --tolerance ${tolerance}`
const withUmis = (distance) => `--umi RX --umi-indels --umi-distance ${distance}`

for (const [name, platform] of Object.entries(PLATFORMS)) {
  const aligner = `minimap2 -ax ${name === 'hifi' ? 'map-hifi' : 'map-ont'}`
  await trial(
    name,
    longReads(platform, { molecules: 1000 }),
    aligner,
    [10, 30, 50, 100].map(within),
  )
}
await trial(
  'amplicons',
  longReads(PLATFORMS['nanopore with adapters'], { molecules: 300, amplicons: 3 }),
  'minimap2 -yax map-ont',
  [
    `${within(100)} ${withUmis(4)}`,
    `${within(100)} ${withUmis(2)}`,
    `${within(30)} ${withUmis(4)}`,
  ],
)
const ancient = ancientReads({ molecules: 5000, span: 16_500 })
await trial('ancient DNA', ancient, 'bwa mem -p', [0, 1, 3].map(within))
await trial('Hi-C', hiCReads({ molecules: 3000 }), 'bwa mem -5SP -p', ['--tolerance 3'])

const random = seededRandom(1)
for (const length of [25_000, 100_000]) {
  const tagged = (_, i) => record(`r${i}`, 0, 100, { tags: [`RX:Z:${randomText(random, 24)}`] })
  const records = Array.from({ length }, tagged)
  for (const distance of [2, 4]) {
    await time(`${length} UMIs of 24 bases`, records, withUmis(distance))
  }
}
for (const side of [450, 900]) {
  const placed = (_, i) =>
    record(`r${i}`, 0, 1 + (i % side), { cigar: `${1 + Math.floor(i / side)}M`, qual: '*' })
  const records = Array.from({ length: side ** 2 }, placed)
  for (const tolerance of [0, 3, 1000]) {
    await time(`${side ** 2} keys side by side`, records, within(tolerance))
  }
}

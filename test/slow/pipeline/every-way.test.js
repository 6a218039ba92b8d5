// Seeded combinations of options and inputs, each run in every way. The options come from the table.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { PIPELINE_OPTIONS } from '../../../dist/src/pipeline/index.js'
import { CASES } from '../../support/cases.js'
import { ROOT } from '../../support/commands.js'
import { seededRandom } from '../../support/random.js'
import { randomReads } from '../../support/random-reads.js'
import { HEADER, pair, record } from '../../support/sam.js'
import { compareWays } from '../../support/ways.js'
import { SAMPLE, Workspace } from '../../support/workspace.js'

const DRAWS = Number(process.env.FUZZ_ROUNDS ?? 5)
const SEED = Number(process.env.FUZZ_SEED ?? 1)

/** A flag, and an option that offers its values, needs no entry here. Any other option does. */
const SAMPLES = {
  filter: [
    't => t.reads.every((r) => r.mapq >= 30)',
    ['t => Number(t.qname.at(-1))', 't => t.reads[0].tags.MQ !== 7'],
  ],
  pick: [
    'top,n=2',
    'commonest',
    's => s.filter((t, i) => (i + `${t.dedupKey}${t.umi}${t.score}${t.reads[0].flag}${t.reads[0].tags.MC}`.length) % 2 || i === s.length - 1).reverse()',
  ],
  collapse: ['consensus', 'consensus,min=2,minQuality=20'],
  addTags: [
    'r => ({ ZS: r.setSize, DT: null })',
    [
      'r => ({ ZF: r.duplicate ? 0.1 : [r.flag, -1] })',
      'r => ({ ZT: `${r.fivePrime} ${r.tagTypes} ${Object.values(r.tags).join().length}` })',
    ],
  ],
  plugin: [join(ROOT, 'man/examples/atac-rules/index.mjs')],
  removeTag: ['DT', ['NM', 'MC']],
  excludeFlags: ['0x904', ['DUP', 'read2,qcfail']],
  pixelPattern: ['(\\d+):\\d+:(\\d+):\\d+#(\\d)'],
  fallbackSample: ['other'],
  comment: ['a comment'],
  pgId: ['mine'],
  key: [
    'umi',
    'tag,name=RX,read=2',
    'both-ends',
    ['strand', 'sample'],
    ['bisulfite', 'tag,name=RG,missing=keep'],
  ],
  umi: ['RX', 'RX,duplex=true', 'RX,missing=equal'],
  tolerance: [1, 300],
  umiDistance: [0, 2],
  score: ['picard', 'mapq', 't => -t.reads[0].tags.NM'],
  tieBreak: ['random', ['tag,name=NM', 'mapped-length']],
  sample: ['a name'],
  opticalDistance: [1, 60, 2500],
  outputFormat: ['sam', 'bam'],
  level: [0],
  head: [200, 260],
  indexFile: ['index'],
}

/** These make the ways differ, are set for every run, or need samtools or the standard output. */
const NOT_DRAWN = [
  ...['threads', 'memory', 'tmpDir', 'tap'],
  ...['input', 'output', 'stats', 'metrics', 'report', 'noPg', 'onWarning'],
  ...['reference', 'region', 'noDecodeMd', 'explain'],
  ...['signal', 'onProgress', 'onExplain', 'compare'],
]

const valuesOf = (key) =>
  SAMPLES[key] ?? (PIPELINE_OPTIONS[key].value ? PIPELINE_OPTIONS[key].offers : [true])
const KEYS = Object.keys(PIPELINE_OPTIONS).filter((key) => !NOT_DRAWN.includes(key))

/** Each option is in at least one draw, and in any other by chance. */
function draw(random, round, space) {
  const keys = KEYS.filter((_, i) => i % DRAWS === round || random() < 0.3)
  const needed = keys.flatMap(
    (key) => PIPELINE_OPTIONS[key].needs?.filter((other) => other === 'umi') ?? [],
  )
  const options = Object.fromEntries(
    [...keys, ...needed].map((key) => [key, random.pick(valuesOf(key))]),
  )
  if (options.pick && options.collapse) delete options[random.pick(['pick', 'collapse'])]
  if (options.removeOptical) options.mark = true
  if (options.ignorePosition || options.key === 'both-ends') options.tolerance = 0
  if (options.indexFile) options.indexFile = space.path(options.indexFile)
  if (options.writeIndex || options.indexFile || options.uncompressed) options.outputFormat = 'bam'
  return options
}

t.test('every option has sample values', async (t) => {
  t.same(
    KEYS.filter((key) => !valuesOf(key)?.length),
    [],
  )
})

for (let round = 0; round < DRAWS; round++) {
  t.test(`draw ${round}`, async (t) => {
    const random = seededRandom(1000 * SEED + round)
    const space = new Workspace(t)
    const options = draw(random, round, space)
    t.comment(JSON.stringify(options))
    const isSorted = !options.sort && Boolean(options.writeIndex || options.indexFile)
    space.write('in.sam', randomReads(random, { paddings: 18, isSorted }))
    const { stats } = await compareWays(space, options)
    t.ok(stats.pairs > 0, 'there were pairs to compare')
  })
}

t.test('of two duplicates on one pixel, the first in the input is no optical one', async (t) => {
  const { lines } = CASES.find(({ name }) => name === 'optical-tie.sam')
  const space = new Workspace(t, { 'in.sam': lines })
  const { records } = await compareWays(space, { mark: true, tagDuplicates: true })
  t.same(records.join().match(/(?<=DT:Z:)../g), ['LB', 'SQ', 'SQ', 'LB'])
})

t.test('a dropped read with no read group adds no library to the metrics', async (t) => {
  const pairs = ['a', 'b'].flatMap((name) => pair(name, { tags: ['RG:Z:lane'] }))
  const lines = [...HEADER, '@RG\tID:lane\tLB:one', ...pairs, record('lone', 0, 5)]
  const { metrics } = await compareWays(new Workspace(t, { 'in.sam': lines }), { unpaired: 'drop' })
  t.notMatch(metrics, /Unknown Library/)
  t.match(metrics, /## HISTOGRAM/)
})

t.test('a tap leaves the histogram in the metrics of one library', async (t) => {
  const { metrics } = await compareWays(new Workspace(t, { 'in.sam': readFileSync(SAMPLE) }), {})
  t.match(metrics, /## HISTOGRAM/)
})

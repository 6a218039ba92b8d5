import { dedup } from 'sam-dedup'
import t from 'tap'
import { QUIET } from '../support/library.js'
import { parseSam } from '../support/model.js'
import { seededRandom } from '../support/random.js'
import { randomReads } from '../support/random-reads.js'
import { HEADER, pair, record, recordsOf } from '../support/sam.js'
import { linesOf, Workspace } from '../support/workspace.js'

const FEWEST = 't => -t.reads.reduce((sum, read) => sum + (read.tags.NM ?? 0), 0)'

async function run(space, options) {
  const [input, output, report] = ['in.sam', 'out.sam', 'r.json'].map((name) => space.path(name))
  let text
  const onExplain = (answer) => (text = answer)
  const common = { ...QUIET, input, output, report, threads: 0, noPg: true, onExplain }
  const stats = await dedup({ ...common, ...options })
  const { comparison } = JSON.parse(space.read('r.json'))
  return { stats, text, comparison, records: recordsOf(linesOf(space.read('out.sam'))) }
}

const comparisonOf = async (t, records, options) =>
  (await run(new Workspace(t, { 'in.sam': [...HEADER, ...records] }), options)).comparison

/** The reads that one output has, and the other lacks. */
function readsOnlyIn({ records }, other) {
  const reads = records.filter((line) => !other.records.includes(line)).map(parseSam)
  return reads.filter(({ flag }) => !(flag & 0x904))
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

for (const options of [
  {},
  { umi: 'RX', tieBreak: 'random', score: 'mapq' },
  { onlyOptical: true, pixelPattern: '(\\d+):(\\d+):(\\d+)#' },
  { pick: 'set => set.at(-1)' },
]) {
  t.test(`--compare says what a second run would change: ${JSON.stringify(options)}`, async (t) => {
    // Repeated primaries would put two templates under one name.
    const lines = randomReads(seededRandom(5), { templates: 120 }).filter(
      (line) => !/^\S+\t(65|193|129)\t/.test(line),
    )
    const space = new Workspace(t, { 'in.sam': lines })
    const current = await run(space, options)
    const other = await run(space, { ...options, score: FEWEST })
    const compared = await run(space, { ...options, compare: FEWEST })
    t.strictSame([compared.records, compared.stats], [current.records, current.stats])

    const { comparison } = compared
    t.equal(comparison.sets, current.stats.sets)
    t.ok(comparison.changed > 2)
    const sides = { current: readsOnlyIn(current, other), other: readsOnlyIn(other, current) }
    for (const [side, reads] of Object.entries(sides)) {
      const names = new Set(reads.map(({ qname }) => qname))
      t.equal(comparison.changed, names.size)
      t.equal(
        comparison.examples.filter((one) => names.has(one[side])).length,
        Math.min(names.size, 20),
      )
      t.same(comparison[side], {
        meanQuality: mean(reads.flatMap(({ qual }) => [...Buffer.from(qual)].map((q) => q - 33))),
        meanMapq: mean(reads.map(({ mapq }) => mapq)),
        mismatchRate: mean(reads.map(({ tag }) => Number(tag('NM')))) / 4,
        clippedShare: 0,
      })
    }
    const tap = { 'dedup-key': space.path('tap') }
    t.strictSame(await run(space, { ...options, compare: FEWEST, tap }), compared, 'on lines')
  })
}

t.test('the measures count clips of both kinds, and are null without NM or QUAL', async (t) => {
  const records = [
    record('clipped', 0, 103, { cigar: '2H1S2M1I', tags: ['NM:i:1'], mapq: 10 }),
    record('bare', 0, 100, { qual: '*' }),
  ]
  t.has(await comparisonOf(t, records, { compare: 'mapq' }), {
    current: { meanQuality: 40, meanMapq: 10, mismatchRate: 1 / 3, clippedShare: 0.5 },
    other: { meanQuality: null, meanMapq: 60, mismatchRate: null, clippedShare: 0 },
    examples: [{ current: 'clipped', other: 'bare', size: 2 }],
  })
})

t.test('lone reads that lose to a pair have no survivor to change', async (t) => {
  const records = [...pair('pair'), record('a', 0, 100, { mapq: 1 }), record('b', 0, 100)]
  t.has(await comparisonOf(t, records, { compare: 'mapq' }), { sets: 1, changed: 0 })
})

t.test('where a pick keeps several, only the survivors that differ are described', async (t) => {
  const copies = (...mapqs) => mapqs.map((mapq) => record(`q${mapq}`, 0, 100, { mapq }))
  const options = { compare: 'mapq', pick: 'top,n=2' }
  t.has(await comparisonOf(t, copies(20, 30, 10), options), { changed: 0 })
  t.has(await comparisonOf(t, copies(30, 10, 20), options), {
    changed: 1,
    current: { meanMapq: 10 },
    other: { meanMapq: 20 },
    examples: [{ current: 'q10', other: 'q20' }],
  })
})

t.test('under a collapse the reads are described as they came, with a caveat', async (t) => {
  const records = [record('a', 0, 100, { mapq: 1 }), record('b', 0, 100, { qual: '5555' })]
  t.match(await comparisonOf(t, records, { compare: 'mapq', collapse: 'consensus' }), {
    current: { meanQuality: 40 },
    caveats: [/collapse/],
  })
})

t.test('a second score that never differs is warned of', async (t) => {
  const warnings = []
  await comparisonOf(t, [...pair('a'), ...pair('b')], {
    compare: 't => t.reads[0].mapQ > 30',
    onWarning: (text) => warnings.push(text),
  })
  t.match(warnings, { length: 1, 0: /of --compare was the same for all templates/ })
})

import { deepStrictEqual as same } from 'node:assert'
import fc from 'fast-check'
import { dedupKey, pickBest } from 'sam-dedup'
import t from 'tap'
import { dedupLines, QUIET, through } from '../../support/library.js'
import { expectedLines, qualitySum, verdictsOf } from '../../support/model.js'
import { raggedReads } from '../../support/ragged-reads.js'
import { seededRandom } from '../../support/random.js'
import { HEADER, namesOf, pair, record } from '../../support/sam.js'
import { linesOf, Workspace } from '../../support/workspace.js'

/** Options of the library, each with what tells the model the same. */
const SPLITS = [
  [{}, {}],
  [{ key: 'tag,name=CB' }, { keyOf: ({ tag }) => tag('CB') }],
  [
    { umi: 'RX', umiIndels: true },
    { umiOf: ({ tag }) => tag('RX'), hasIndels: true },
  ],
  [{ umi: 'RX,duplex=true' }, { umiOf: ({ tag }) => tag('RX'), isDuplex: true }],
]

t.test('a replay and lines agree with the model, in any order and any memory', async (t) => {
  const space = new Workspace(t)
  const ways = [{}, { memory: '64K' }, { tap: { 'dedup-key': space.path('tap') } }]
  const holds = fc.asyncProperty(
    fc.nat(),
    fc.record({ fullLength: fc.boolean(), tolerance: fc.constantFrom(0, 1, 2, 3, 1000) }),
    fc.constantFrom(...SPLITS),
    fc.constantFrom(...ways),
    async (seed, ragged, [options, rules], way) => {
      const lines = raggedReads(seededRandom(seed), 120)
      const result = await dedupLines(space, lines, { mark: true, ...ragged, ...options, ...way })
      same(result.lines, expectedLines(lines, { mark: true, ...ragged, ...rules }))
      const { counts } = verdictsOf(lines, qualitySum, { ...ragged, ...rules })
      same({ ...result.stats, ...counts }, result.stats)
    },
  )
  await t.resolves(fc.assert(holds, { seed: 19, numRuns: 16 }))
})

async function run(t, records, options) {
  const warnings = []
  const onWarning = (text) => warnings.push(text)
  const result = await dedupLines(new Workspace(t), [...HEADER, ...records], {
    ...options,
    onWarning,
  })
  return { ...result, names: namesOf(result.lines), warnings }
}

t.test('a full-length read shares the set of a pair, and takes no part in rule 6', async (t) => {
  const records = [
    ...pair('pair'),
    record('merged', 16, 102, { cigar: '2S1M200D1H', qual: 'III' }),
    record('shorter', 0, 100),
    record('alone', 0, 500),
    record('half', 73, 500),
  ]
  t.same((await run(t, records, { fullLength: true })).names, ['alone', 'half', 'pair', 'shorter'])
  t.ok((await run(t, records, { fullLength: true, key: 'strand' })).names.includes('merged'))
})

t.test('joined lone reads lose at any of their keys, but not near them', async (t) => {
  const lone = [record('a', 0, 98), record('b', 0, 98), record('c', 0, 100), record('d', 16, 301)]
  t.same((await run(t, [...pair('pair'), ...lone], { tolerance: 2 })).names, ['d', 'pair'])
})

t.test('a tolerance of 0 changes nothing', async (t) => {
  const records = raggedReads(seededRandom(1), 100).slice(HEADER.length)
  t.strictSame(await run(t, records, { tolerance: 0 }), await run(t, records, {}))
})

t.test('a tolerance needs positions, and only in the ends of the key', async (t) => {
  await t.rejects(run(t, [], { tolerance: 3, key: 'both-ends' }), /--full-length/)
  await t.rejects(
    run(t, [], { tolerance: 3, key: 'strand', ignorePosition: true }),
    /--ignore-position/,
  )
  await t.rejects(run(t, [], { tolerance: 1001 }), /1,?000/)
})

t.test('long single reads bring one warning, and spliced short ones none', async (t) => {
  const long = [1, 2].map((at) => record(`r${at}`, 0, at, { cigar: '700M', qual: 'I'.repeat(700) }))
  const warningsOf = async (...given) => (await run(t, ...given)).warnings
  t.match(await warningsOf(long), { length: 1, 0: /^2 single reads.*--full-length.*--tolerance/ })
  t.match(await warningsOf([record('r', 0, 1, { cigar: '700M', qual: '*' })]), [/ragged/])
  t.same(await warningsOf(long, { fullLength: true }), [])
  t.same(await warningsOf(long, { tolerance: 0 }), [])
  t.same(await warningsOf([record('r', 0, 1, { cigar: '2M5000N2M' })]), [])
})

const NEAR = [...pair('a'), ...pair('b'), ...pair('c', { at: 102, qual: '5555' })]

t.test('--explain shows the keys of a joined set, and the set once', async (t) => {
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...NEAR] })
  const keys = [
    '  keys     chr1:100:+__chr1:303:-, count 2, starts the set',
    '  keys     chr1:102:+__chr1:305:-, count 1, joined the set',
  ]
  const lines = await space.lines(
    'sam-dedup in.sam -q --tolerance 2 --explain c --explain chr1:100 --explain chr1:102',
  )
  t.same(
    lines.filter((line) => line.startsWith('  keys')),
    [...keys, ...keys],
  )
  t.match(
    lines.find((line) => line.includes('verdict')),
    /duplicate: it lost to a/,
  )
})

t.test('pick-best takes the tolerance from the lines', async (t) => {
  const space = new Workspace(t)
  await dedupLines(space, [...HEADER, ...NEAR], {
    tolerance: 2,
    tap: { 'dedup-key': space.path('tap') },
  })
  const lines = linesOf(space.read('tap')).map((line) => JSON.parse(line))
  const edited = (edit) => lines.map((line) => (line.qname ? { ...line, ...edit(line) } : line))
  const kept = async (given) =>
    (await through(pickBest(QUIET), given)).flatMap(({ qname }) => qname ?? [])
  t.same(await kept(lines), ['a'])
  t.same(await kept(edited(() => ({ tolerance: 1 }))), ['a', 'c'])
  t.same(await kept(edited(({ dedupKey }) => ({ dedupKey: dedupKey.replaceAll(':', ' ') }))), [
    'a',
    'c',
  ])
  t.same(await kept(await through(dedupKey(QUIET), lines)), ['a', 'c'], 'a new key has none')
  await t.rejects(kept(edited(() => ({ tolerance: -1 }))), /tolerance/)
  await t.rejects(
    kept(edited(({ qname }) => ({ tolerance: qname === 'c' ? 3 : 2 }))),
    /some lines have the tolerance/,
  )
})

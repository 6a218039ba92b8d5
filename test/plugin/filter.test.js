import t from 'tap'
import { isFlagged, namesOf, pair, record, unmated } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'
import { failureOf, quality, runBothWays } from './support.js'

const MAPQ_30 = 't => t.reads.every((read) => read.mapq >= 30)'
const UNMAPPED = [77, 141].map((flag) =>
  record('unmapped', flag, 0, { rname: '*', mapq: 0, cigar: '*' }),
)

t.test('a template that fails is left out with all its records, and cannot win', async (t) => {
  const good = pair('good', { qual: quality(10) })
  const records = [record('poor', 0x841, 900), ...pair('poor', { mapq: 1 }), ...good]
  for (const mark of [false, true]) {
    t.same((await runBothWays(t, records, { filter: MAPQ_30, mark })).records, good)
  }
})

t.test('no lone read loses to a dropped pair or unmated read', async (t) => {
  const lone = [record('a', 0, 100), record('b', 0, 700)]
  const records = [...pair('poor', { mapq: 1 }), unmated('unmated', 65, 700, { mapq: 1 }), ...lone]
  t.same(namesOf((await runBothWays(t, records, {})).records), ['poor', 'unmated'])
  t.same((await runBothWays(t, records, { filter: MAPQ_30 })).records, lone)
})

t.test('a dropped template counts in records and in the dropped alone', async (t) => {
  const space = new Workspace(t)
  const kept = [...pair('a'), ...pair('b'), record('lone', 0, 5), ...UNMAPPED]
  const poor = { mapq: 1 }
  const dropped = [
    ...[...pair('c', poor), record('c', 0x141, 9), record('d', 0, 5, poor)],
    ...[record('e', 65, 7, poor), record('f', 73, 8, poor), record('f', 133, 8, { cigar: '*' })],
  ]
  const run = async (records, options) => {
    const { stats } = await runBothWays(t, records, { ...options, metrics: space.path('m') })
    return { stats, metrics: space.read('m') }
  }
  const { stats, metrics } = await run(kept, {})
  t.strictSame(await run([...dropped, ...kept], { filter: MAPQ_30 }), {
    stats: {
      ...stats,
      records: 14,
      droppedTemplates: 4,
      droppedRecords: 7,
      droppedBy: { [MAPQ_30]: 4 },
    },
    metrics,
  })
})

t.test('droppedBy counts a template under the first filter that it fails, as typed', async (t) => {
  const long = `t => t.qname !== "named" /* ${'long '.repeat(20)}*/`
  const records = [
    ...pair('both', { rname: 'chr2', mapq: 1 }),
    ...pair('poor', { mapq: 1 }),
    ...[...pair('named'), ...pair('far', { rname: 'chr2' }), ...pair('kept'), record('one', 0, 5)],
  ]
  const filter = ['references,exclude=chr2', 'mapq,min=30', 'proper-pair', long, 'mapq,min=30']
  const { stats } = await runBothWays(t, records, { filter, unpaired: 'drop' })
  t.same(
    Object.entries(stats.droppedBy),
    [2, 1, 0, 1].map((count, i) => [filter[i], count]),
  )
  t.equal(stats.droppedTemplates, 5)
})

t.test('a template without reads is not shown to a filter, and stays', async (t) => {
  const readless = [...UNMAPPED, record('secondary', 256, 5)]
  const seen = new Set()
  const filter = ({ qname }) => !seen.add(qname)
  const { records } = await runBothWays(t, [...pair('a'), ...readless], { filter })
  t.same(records, readless)
  t.same([...seen], ['a'])
})

t.test('a number counts as a boolean, and every filter must pass', async (t) => {
  const records = [0, 1, 2, 3].map((mapq) => record(`q${mapq}`, 0, 1 + mapq, { mapq }))
  const namesAfter = async (filter) => namesOf((await runBothWays(t, records, { filter })).records)
  t.same(await namesAfter('t => -t.reads[0].mapq'), ['q1', 'q2', 'q3'])
  t.same(await namesAfter(['t => t.reads[0].mapq & 1', 't => t.reads[0].mapq & 2']), ['q3'])
})

t.test('a filter leaves the verdicts of the others to pick-best', async (t) => {
  const records = [...pair('a'), ...pair('b', { mapq: 1 }), ...pair('c')]
  const result = await runBothWays(t, records, { filter: MAPQ_30, mark: true })
  t.same([namesOf(result.records), namesOf(result.records, isFlagged)], [['a', 'c'], ['c']])
})

t.test('a filter that drops all that it saw is warned of', async (t) => {
  const warningsOf = async (records, filter) => (await runBothWays(t, records, { filter })).warnings
  const records = [...pair('a'), ...pair('b'), ...UNMAPPED]
  const misspelt = 't => t.reads[0].mapQ >= 30'
  t.match(await warningsOf(records, [misspelt, MAPQ_30]), {
    length: 1,
    0: /^the filter .*mapQ.* dropped every template that it saw \(2 templates\)/,
  })
  t.same(await warningsOf(records, 't => t.qname === "a"'), [])
  t.same(await warningsOf(UNMAPPED, misspelt), [])
})

t.test('an answer that is neither a boolean nor a number stops the run', async (t) => {
  for (const answer of ['undefined', 'null', "'yes'", 'NaN', '[ true ]']) {
    t.match(
      await failureOf(t, pair('a'), { filter: `t => ${answer}` }),
      `read "a" (record 1): it returned ${answer}.\nMake it return true or false`,
    )
  }
})

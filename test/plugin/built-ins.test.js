import t from 'tap'
import { chainLines, dedupLines } from '../support/library.js'
import { namesOf, pair, record } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

async function survivors(t, records, options) {
  const space = new Workspace(t)
  const { lines } = await dedupLines(space, records, options)
  t.same(await chainLines(space, records, options), lines)
  return namesOf(lines)
}

t.test('scores', async (t) => {
  const lone = (name, options) => record(name, 0, 100, options)
  const rivals = [
    lone('quality', { qual: 'JJJJ', mapq: 1 }),
    lone('mapq-worse', { qual: '!!!!' }),
    lone('mapq', { qual: '5555' }),
    lone('length-worse', { qual: '!!!!', mapq: 1, cigar: '2M5D2M' }),
    lone('length', { qual: '5555', mapq: 1, cigar: '2M5D2M' }),
  ]
  t.same(await survivors(t, rivals, { score: 'total-quality' }), ['quality'])
  t.same(await survivors(t, rivals, { score: 'mapq' }), ['mapq'])
  t.same(await survivors(t, rivals, { score: 'mapped-length' }), ['length'])

  const picard = { score: 'picard' }
  t.same(
    await survivors(
      t,
      [lone('fourteens', { qual: '////' }), lone('one-fifteen', { qual: '0!!!' })],
      picard,
    ),
    ['one-fifteen'],
  )
  const long = (name, letter) => lone(name, { cigar: '500M', qual: letter.repeat(500) })
  t.same(await survivors(t, [long('capped', 'I'), long('capped-too', 'J')], picard), ['capped'])
  t.same(
    await survivors(
      t,
      ['M:1:2:1:1', 'M:1:1:5:9', 'M:1:1:40000:9'].map((name) => lone(name)),
      picard,
    ),
    ['M:1:1:40000:9'],
  )
})

t.test(
  'random is repeatable, follows its seed, and favours neither order nor quality',
  async (t) => {
    const records = Array.from({ length: 1000 }, (_, i) => [
      record(`r${i}a`, 0, i + 1),
      record(`r${i}b`, 0, i + 1, { qual: '!!!!' }),
    ]).flat()
    const winners = await survivors(t, records, { score: 'random,seed=7' })
    t.same(await survivors(t, records.toReversed(), { score: 'random,seed=7' }), winners)
    t.notSame(await survivors(t, records, { score: 'random,seed=8' }), winners)
    t.ok(Math.abs(winners.filter((name) => name.endsWith('a')).length - 500) < 60)
  },
)

t.test('keys', async (t) => {
  const tagged = (name, ...tags) => pair(name, { tags })
  const records = [
    ...tagged('a:AC', 'RX:Z:1', 'CB:Z:x'),
    ...tagged('b:GT', 'RX:Z:1', 'CB:Z:y'),
    ...tagged('c_AC', 'RX:Z:2', 'CB:Z:y'),
  ]
  t.same(await survivors(t, records, { key: 'umi' }), ['a:AC', 'c_AC'])
  t.same(await survivors(t, records, { key: 'umi,tag=CB' }), ['a:AC', 'b:GT'])
  t.same(await survivors(t, records, { key: 'umi,from=name' }), ['a:AC', 'b:GT'])
  t.same(await survivors(t, records, { key: 'tag,name=CB' }), ['a:AC', 'b:GT'])
  t.same(await survivors(t, records, { key: ['tag,name=CB', 'umi'] }), ['a:AC', 'b:GT', 'c_AC'])

  const ambiguous = [...tagged('a', 'RX:Z:x|', 'CB:Z:"y'), ...tagged('b', 'RX:Z:x', 'CB:Z:|"y')]
  t.same(
    await survivors(t, ambiguous, { key: ['umi', 'tag,name=CB'] }),
    ['a', 'b'],
    'keys do not run into each other',
  )
  const lone = (name, umi) => record(name, 0, 100, { tags: [`RX:Z:${umi}`] })
  t.same(
    await survivors(t, [...tagged('a', 'RX:Z:1'), lone('same', 1), lone('other', 2)], {
      key: 'umi',
    }),
    ['a', 'other'],
  )
})

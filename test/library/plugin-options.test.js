import { dedup } from 'sam-dedup'
import { mapq, regions } from 'sam-dedup/plugins'
import t from 'tap'
import * as z from 'zod/mini'
import { chainLines, dedupLines } from '../support/library.js'
import { HEADER, namesOf, record } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

const LINES = [
  ...HEADER,
  record('a', 0, 10, { mapq: 10 }),
  record('b', 0, 10, { mapq: 40 }),
  record('c', 0, 50, { mapq: 20 }),
]
const listed = {
  name: 'listed',
  filter: ({ qname }, { names }) => names.has(qname),
  score: ({ qname }, { names }) => names.has(qname),
}
const only = (...names) => [listed, { names: new Set(names) }]

t.test('a plugin object takes options, alone or in a list', async (t) => {
  const space = new Workspace(t)
  for (const [options, expected] of [
    [{ filter: [mapq, { min: 30 }] }, ['b']],
    [{ plugin: [mapq, { min: 15 }] }, ['b', 'c']],
    [{ filter: only('a', 'c') }, ['a', 'c']],
    [{ filter: [only('a', 'c'), [mapq, { min: 15 }]] }, ['c']],
    [
      { filter: [{ filter: ({ qname }) => qname < 'c' }, { filter: ({ qname }) => qname > 'a' }] },
      ['b'],
    ],
    [{ score: only('a') }, ['a', 'c']],
    [{ score: only('b') }, ['b', 'c']],
  ]) {
    t.same(namesOf((await dedupLines(space, LINES, options)).lines), expected)
  }
  t.same(namesOf(await chainLines(space, LINES, { score: only('b') })), ['b', 'c'])
})

t.test('the options are checked, recorded and protected', async (t) => {
  const space = new Workspace(t, { 'a.bed': 'chr1\t0\t20\n' })
  const run = (options) => dedupLines(space, LINES, options)
  const checked = { options: z.strictObject({ n: z.number() }), score: () => 1 }
  await t.rejects(run({ score: [checked, { n: [] }] }), /option n:/)
  await t.rejects(run({ score: [checked, { m: 1 }] }), /it has no option m/)
  await t.rejects(run({ score: ['random', { seed: 7 }] }), /as in random,seed=7/)
  const { lines } = await run({ filter: [[mapq, { min: 5 }], only('a')], noPg: false })
  t.match(lines.join(), "--filter '[plugin mapq],min=5' --filter '[plugin listed],names=[object]'")
  const bed = space.path('a.bed')
  await t.rejects(run({ filter: [regions, { exclude: bed }], stats: bed }), /both a BED file and/)
})

t.test('onExplain gets the text that the command prints', async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  const texts = []
  const onExplain = (text) => texts.push(text)
  await dedup({ input: space.path('in.sam'), explain: 'a', onExplain })
  t.same(texts, [await space.out('sam-dedup in.sam --explain a')])
  await chainLines(space, LINES, { explain: 'a', onExplain })
  t.equal(texts[1], texts[0])
})

t.test('an imported built-in brings no warning about its other members', async (t) => {
  const warnings = []
  const options = { filter: [mapq, { min: 30 }], onWarning: (text) => warnings.push(text) }
  await dedupLines(new Workspace(t), LINES, options)
  t.same(warnings, [])
})

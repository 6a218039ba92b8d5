// UMIs on template lines, and taps on them.
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { chainLines, dedupLines } from '../../support/library.js'
import { HEADER, namesOf, pair, record } from '../../support/sam.js'
import { parseLines, STAGE_NAMES, throughStages } from '../../support/stage.js'
import { linesOf, Workspace } from '../../support/workspace.js'

const space = new Workspace(t)
const UP_TO_KEY = STAGE_NAMES.slice(0, 4)

t.test('a umi stays unless dedup-key is asked for one', async (t) => {
  const sam = [...HEADER, ...pair('a', { tags: ['RX:Z:AA-CC'] }), ...pair('b')]
  const umisOf = (text) =>
    parseLines(text)
      .slice(1, -1)
      .map(({ umi, umiStrand }) => [umi, umiStrand])
  const duplex = await throughStages(space, sam, UP_TO_KEY, { umi: 'RX,duplex=true' })
  t.strictSame(umisOf(duplex), [
    ['AA-CC', 'A'],
    [null, 'A'],
  ])
  t.strictSame(umisOf(await throughStages(space, duplex, ['dedup-key'])), umisOf(duplex))
  const again = await throughStages(space, duplex, ['dedup-key'], { umi: 'RX' })
  t.strictSame(umisOf(again), [
    ['AA-CC', undefined],
    [null, undefined],
  ])
})

t.test('a umi that a user wrote', async (t) => {
  const sam = [...HEADER, ...pair('a'), ...pair('b'), ...pair('c')]
  const lines = parseLines(await throughStages(space, sam, UP_TO_KEY))
  const survivors = async (umis, edit = (line, umi) => ({ ...line, umi })) => {
    const text = lines.map((line) =>
      JSON.stringify(line.qname ? edit(line, umis[line.qname]) : line),
    )
    return namesOf(linesOf(await throughStages(space, text, ['pick-best', 'sam-write'])))
  }
  t.same(await survivors({ a: 1234, b: '1234', c: '9999' }), ['a', 'c'])
  t.same(await survivors({ a: 'AA', b: null, c: 'AA' }, (line, umi) => ({ umi, ...line })), [
    'a',
    'b',
  ])
  await t.rejects(survivors({ a: 'AA', b: ['AA'] }), /line 3: bad .umi: expected a string/)
})

t.test('taps and the chain change no record', async (t) => {
  const sam = [
    ...simulate({ records: 400 }),
    ...pair('tagged', { tags: ['MI:Z:old', 'DT:Z:SQ', 'NM:i:+1', 'MI:i:07'] }),
    record('orphan', 0x900, 5),
    record('bare', 0, 9),
  ]
  const umi = String.raw`name,pattern=(\d)$`
  const tagging = { umi, mark: true, tagDuplicates: true, tagMolecules: true }
  for (const options of [{}, tagging, { ...tagging, unpaired: 'drop' }]) {
    const expected = await dedupLines(space, sam, options)
    t.same(await chainLines(space, sam, options), expected.lines)
    for (const stage of STAGE_NAMES.slice(2, 5)) {
      const tap = { [stage]: space.path('tap') }
      t.same(await dedupLines(space, sam, { ...options, tap }), expected, stage)
    }
  }
})

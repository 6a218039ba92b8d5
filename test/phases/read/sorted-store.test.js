// --sort keeps the records as sorted runs, and must find each one's edit again in their order.
import { pipeline } from 'node:stream/promises'
import { dedup, samParse, samWrite } from 'sam-dedup'
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { QUIET } from '../../support/library.js'
import { isHeaderLine, parseSam } from '../../support/model.js'
import { HEADER, record, recordsOf } from '../../support/sam.js'
import { sameLines } from '../../support/same-lines.js'
import { linesOf, Workspace } from '../../support/workspace.js'

const LINES = [...simulate({ records: 7000 })]
const CONTIGS = [...LINES.join('\n').matchAll(/^@SQ\tSN:(\w+)/gm)].map(([, name]) => name)

function inOrderOfSamtools(records) {
  const keyed = records.map((line) => {
    const { rname, pos, flag } = parseSam(line)
    return [line, 2 ** 32 * [...CONTIGS, '*'].indexOf(rname) + 2 * pos + (flag & 16 ? 1 : 0)]
  })
  return keyed.sort((a, b) => a[1] - b[1]).map(([line]) => line)
}

async function written(space, options, name = 'out.sam') {
  await dedup({
    ...QUIET,
    threads: 0,
    input: space.path('in.sam'),
    output: space.path(name),
    ...options,
  })
  if (name !== 'out.sam') {
    const files = [{ input: space.path(name) }, { output: space.path('out.sam') }]
    await pipeline(samParse({ ...files[0], threads: 0 }), samWrite({ ...files[1], threads: 0 }))
  }
  return recordsOf(linesOf(space.read('out.sam')))
}

t.test('sorting changes nothing but the order', async (t) => {
  const records = recordsOf(LINES)
  const late = [...inOrderOfSamtools(records.slice(9)), ...records.slice(0, 9)]
  // Without its `N`s, a read's bases would all be packed in the runs.
  const withNs = records.map((line, i) => (i % 9 ? line : line.replace(/ACG(?=[ACGT]{40})/, 'NNR')))
  const cases = [
    [
      'mate tags, applied before the records are stored',
      withNs,
      { mark: true, mateTags: true, threads: 2 },
    ],
    ['mate tags, and runs on disk', withNs, { mateTags: true, memory: '64K' }],
    [
      'steps that see the records again',
      records,
      { pick: 'top,n=2', tagDuplicates: true, memory: '1M' },
    ],
    ['input that is in order for some chunks', late, { mark: true, mateTags: true, threads: 2 }],
  ]
  for (const [title, input, options] of cases) {
    const space = new Workspace(t, { 'in.sam': [...LINES.filter(isHeaderLine), ...input] })
    const expected = inOrderOfSamtools(await written(space, { ...options, threads: 0 }))
    sameLines(t, await written(space, { ...options, sort: true }, 'out.bam'), expected, title)
  }
})

t.test('records that are in order once the duplicates are gone keep their order', async (t) => {
  const kept = [record('reverse', 16, 5), record('forward', 0, 5), record('last', 0, 50)]
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...kept, record('copy', 0, 5)] })
  for (const tap of [{}, { 'dedup-key': space.path('tap') }]) {
    const records = await written(space, { sort: true, addTags: 'r => ({ ZS: r.setSize })', tap })
    t.same(
      records,
      kept.map((line, i) => `${line}\tZS:i:${[1, 2, 1][i]}`),
    )
  }
})

// --sort keeps the records as sorted runs, and must find each one's edit again in their order.
import { pipeline } from 'node:stream/promises'
import { dedup, samParse, samWrite } from 'sam-dedup'
import t from 'tap'
import { simulate } from '../../../bench/simulate.js'
import { QUIET } from '../../../support/library.js'
import { isHeaderLine, parseSam } from '../../../support/model.js'
import { HEADER, pair, record, recordsOf } from '../../../support/sam.js'
import { sameLines } from '../../../support/same-lines.js'
import { linesOf, Workspace } from '../../../support/workspace.js'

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

t.test('the threads change no byte, though workers apply some edits early', async (t) => {
  const space = new Workspace(t, { 'in.sam': [...simulate({ records: 15_000 })] })
  const files = { input: space.path('in.sam'), output: space.path('out.bam') }
  const bytesWith = async (options) => {
    await dedup({ ...QUIET, ...files, noPg: true, sort: true, mateTags: true, ...options })
    return space.bytes('out.bam')
  }
  const expected = await bytesWith({ threads: 0 })
  t.ok(expected.equals(await bytesWith({ threads: 2 })))
  t.ok(expected.equals(await bytesWith({ threads: 3, memory: '200M' })))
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

t.test('a tag that a worker added before sorting can be removed after it', async (t) => {
  const long = record('long', 0, 900, { tags: [`XX:Z:${'x'.repeat(1_100_000)}`] })
  const lone = [record('late', 0, 950), record('early', 0, 5), long, long.replace('long', 'too')]
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...lone, ...pair('mates', { at: 10 })] })
  const options = { sort: true, mateTags: true, removeTag: ['MC'], threads: 2 }
  const mates = (await written(space, options)).filter((line) => line.startsWith('mates'))
  t.same(
    mates.map((line) => [/\tMC:/.test(line), /\tMQ:/.test(line)]),
    Array(2).fill([false, true]),
  )
})

t.test('a reference without an @SQ line matters only if its record is written', async (t) => {
  const [first, last] = [record('first', 0, 5), record('last', 0, 50)]
  const cases = [
    ['out.sam', record('odd', 0, 9, { rname: 'decoy' })],
    ['out.bam', record('odd', 0, 9, { rname: 'decoy' })],
    ['out.bam', record('odd', 65, 9, { rnext: 'decoy', pnext: 1 })],
  ]
  for (const [name, odd] of cases) {
    const space = new Workspace(t, { 'in.sam': [...HEADER, last, first, odd] })
    const filter = 't => t.qname !== "odd"'
    for (const tap of [{}, { 'dedup-key': space.path('tap') }]) {
      t.same(await written(space, { sort: true, tap, filter }, name), [first, last])
      await t.rejects(written(space, { sort: true, tap }, name), /record 3: .*decoy/)
    }
  }
})

// What workers prepare must be what the main thread would have made.
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { dedupLines } from '../../support/library.js'
import { expectedLines, isHeaderLine } from '../../support/model.js'
import { seededRandom } from '../../support/random.js'
import { record, recordsOf } from '../../support/sam.js'
import { sameText } from '../../support/same-text.js'
import { linesOf, textOf, Workspace } from '../../support/workspace.js'

const READS = [...simulate({ records: 10_000 })]

/** The last chunks bring UMIs with errors, reads without, and a read group that the header lacks. */
const TAGGED = READS.map((line, i) => {
  if (isHeaderLine(line)) return line
  const digit = /:\d+(\d)\t/.exec(line)?.[1] ?? '0'
  const tagged = digit === '0' ? line : `${line}\tRX:Z:${'AC'[digit % 2]}${'GT'[+(digit > 6)]}-AA`
  return i > 9000 ? tagged.replace('RG:Z:lane4', 'RG:Z:other') : tagged
})

async function everything(space, lines, options) {
  const warnings = []
  const metrics = space.path('metrics')
  const result = await dedupLines(space, lines, {
    ...options,
    metrics,
    onWarning: (text) => warnings.push(text),
  })
  return [textOf(result.lines), JSON.stringify([result.stats, warnings, space.read('metrics')])]
}

t.test('threads change no record, count or warning', async (t) => {
  const space = new Workspace(t)
  for (const options of [
    { mark: true, score: 'picard', tagDuplicates: true },
    { umi: 'RX,duplex=true', score: 'tag,name=NM,prefer=low', tieBreak: ['mapq', 'random'] },
    { key: 'umi', unpaired: 'drop', onlyOptical: true },
  ]) {
    const [alone, shared] = [
      await everything(space, TAGGED, { ...options, threads: 0 }),
      await everything(space, TAGGED, { ...options, threads: 2 }),
    ]
    sameText(t, shared[0], alone[0])
    t.equal(shared[1], alone[1])
  }
})

t.test('a record that waits from an earlier chunk keeps its claim on a mate', async (t) => {
  const random = seededRandom(1)
  const padding = `XP:Z:${'x'.repeat(500)}`
  const lines = Array.from({ length: 8000 }, () => {
    return record(`r${random.below(900)}`, random.pick([65, 129]), 1 + random.below(20), {
      tags: [padding],
    })
  })
  const expected = textOf(expectedLines(lines, { mark: true }))
  for (const memory of ['512M', '256K']) {
    const { lines: written } = await dedupLines(new Workspace(t), lines, {
      mark: true,
      threads: 2,
      memory,
    })
    sameText(t, textOf(written), expected, memory)
  }
})

t.test(
  'only a pure plugin runs on workers, after its setup, and its faults and logs show once',
  async (t) => {
    const plugin = (members) => `import { isMainThread } from 'node:worker_threads'
    let lines = 0
    export default { setup(_, { header }) { lines = header.length }, ${members} }`
    const score = 'score: ({ reads }) => (isMainThread || lines === 0 ? 0 : reads[0].index)'
    const space = new Workspace(t, {
      'in.sam': READS,
      'impure.mjs': plugin(score),
      'pure.mjs': plugin(`pure: true, ${score}`),
      'logs.mjs': plugin(
        'pure: true, score({ qname }) { console.log(qname); return qname.length }',
      ),
      'throws.mjs': plugin('pure: true, score: ({ reads }) => (reads[0].index < 8000 ? 0 : NaN)'),
    })
    const run = (name, threads = 2) =>
      space.run(`sam-dedup -q --no-pg -@${threads} in.sam --score ./${name}.mjs`)
    const firstWins = textOf(recordsOf(expectedLines(READS, { score: () => 0 })))
    sameText(t, textOf(recordsOf(linesOf((await run('impure')).stdout))), firstWins)
    t.not(textOf(recordsOf(linesOf((await run('pure')).stdout))), firstWins)
    const sortedLog = async (threads) => linesOf((await run('logs', threads)).stderr).sort()
    t.same(await sortedLog(2), await sortedLog(0))
    t.equal((await run('throws')).stderr, (await run('throws', 0)).stderr)
  },
)

t.test('on ordinary input the workers see most templates and most records', async (t) => {
  const space = new Workspace(t, {
    'in.sam': simulate({ records: 30_000 }),
    'where.mjs': `import { isMainThread } from 'node:worker_threads'
      export default { pure: true, filter: () => isMainThread, tags: () => ({ ZM: Number(isMainThread) }) }`,
  })
  await space.out('sam-dedup -@2 in.sam --filter where.mjs --stats stats.json -o /dev/null')
  const { records, droppedRecords } = JSON.parse(space.read('stats.json'))
  t.ok(droppedRecords > 0.85 * records, `${droppedRecords} of ${records} records`)
  const tagged = recordsOf(await space.lines('sam-dedup -@2 in.sam --mark --add-tags where.mjs'))
  const onWorkers = tagged.filter((line) => line.endsWith('ZM:i:0')).length
  t.ok(onWorkers > 0.85 * records, `${onWorkers} of ${records} records`)
})

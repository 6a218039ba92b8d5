import { readdirSync } from 'node:fs'
import * as library from 'sam-dedup'
import t from 'tap'
import { dedupLines, through } from '../support/library.js'
import { namesOf, pair } from '../support/sam.js'
import { needs, SAMPLE, Workspace } from '../support/workspace.js'

t.test('the exports are these and no more', async (t) => {
  t.same(Object.keys(library), [
    'annotate5p',
    'dedup',
    'dedupKey',
    'pairGroup',
    'pickBest',
    'samParse',
    'samWrite',
  ])
  await t.rejects(import('sam-dedup/dist/src/pipeline.js'), /NOT_EXPORTED|not defined by "exports"/)
})

t.test('dedup takes a function for a score, and returns the counts', async (t) => {
  const { lines, stats } = await dedupLines(new Workspace(t), [...pair('a'), ...pair('bb')], {
    score: ({ qname }) => qname.length,
  })
  t.same(namesOf(lines), ['bb'])
  t.has(stats, { records: 4, pairs: 2, unmated: 0, duplicatePairs: 1, duplicateRate: 0.5 })
})

t.test('stages take and give the lines of the wire format, and report errors', async (t) => {
  const line = {
    type: 'alignment',
    qname: 'r',
    flag: 0,
    rname: 'c',
    pos: 9,
    cigar: '2S3M',
    qual: '+++++',
  }
  t.has(await through(library.annotate5p(), [line]), [{ fivePrime: 7, end: 11, totalQuality: 50 }])
  await t.rejects(
    through(library.pickBest(), [line]),
    /Run annotate-5p, pair-group and dedup-key before/,
  )
})

t.test('every function checks its options', async (t) => {
  for (const [name, make] of Object.entries(library)) {
    const call = async (options) => make(options)
    await t.rejects(call({ memroy: '1G' }), /no option memroy.\nThe nearest is memory/, name)
    await t.rejects(call({ memory: 'lots' }), /bad memory "lots".*\nSee sam-dedup-library/, name)
    await t.rejects(call('in.bam'), new RegExp(`${name}\\(\\) takes an object`), name)
  }
  t.throws(
    () => library.pickBest({ input: SAMPLE }),
    /input is not an option of pickBest\(\).\nPass it to samParse\(\)\./,
  )
  t.throws(() => library.dedupKey({ tap: {} }), /Pass it to dedup\(\)\./)
})

t.test('a run leaves no file open, however it ends', needs('/proc/self/fd'), async (t) => {
  const run = (score) => library.dedup({ input: SAMPLE, output: '/dev/null', score })
  await run('mapq')
  const before = readdirSync('/proc/self/fd').length
  await run('mapq')
  await t.rejects(run(() => NaN))
  t.equal(readdirSync('/proc/self/fd').length, before)
})

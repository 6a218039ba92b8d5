import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import * as library from 'sam-dedup'
import t from 'tap'
import { ROOT } from './support/commands.js'
import { dedupLines, through } from './support/library.js'
import { namesOf, pair } from './support/sam.js'
import { needs, SAMPLE, Workspace } from './support/workspace.js'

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
  await t.rejects(library.dedup({ inptu: SAMPLE }), /no option inptu/)
})

t.test('a run leaves no file open, however it ends', needs('/proc/self/fd'), async (t) => {
  const run = (score) => library.dedup({ input: SAMPLE, output: '/dev/null', score })
  await run('mapq')
  const before = readdirSync('/proc/self/fd').length
  await run('mapq')
  await t.rejects(run(() => NaN))
  t.equal(readdirSync('/proc/self/fd').length, before)
})

t.test('the types check a program', async (t) => {
  const space = new Workspace(t, {
    'good.mts': `import { dedup, type Plugin } from 'sam-dedup'
      const plugin: Plugin = { score: (template) => template.reads[0].mapq }
      export const pairs: number = (await dedup({ input: 'in.bam', score: plugin, key: ['umi'] })).pairs
      await dedup({ score: (template) => template.reads.length })`,
    'bad.mts': `import type { Plugin } from 'sam-dedup'; export const plugin: Plugin = { score: (template) => template.qname }`,
  })
  const tsc = `'${join(ROOT, 'node_modules/.bin/tsc')}' --noEmit --strict --skipLibCheck --module nodenext`
  const { stdout } = await space.run(
    `mkdir node_modules; ln -s '${ROOT}' node_modules/sam-dedup; ${tsc} good.mts bad.mts`,
  )
  t.same(stdout.match(/^\w+\.mts/gm), ['bad.mts'], stdout)
})

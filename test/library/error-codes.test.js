import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { dedup } from 'sam-dedup'
import t from 'tap'
import { ROOT } from '../support/commands.js'
import { HEADER, pair, record } from '../support/sam.js'
import { SAMPLE, Workspace } from '../support/workspace.js'

const space = new Workspace(t, {
  'bad.sam': [...HEADER, 'r\tbroken'],
  'in.cram': 'CRAM\x03\x00',
  'broken.mjs': 'export default {',
  // Its last read is in a later chunk, which a worker takes.
  'long.sam': [
    ...HEADER,
    ...Array.from({ length: 2000 }, (_, i) =>
      record(`r${i}`, 0, 1, { tags: [`XP:Z:${'x'.repeat(999)}`] }),
    ),
    ...pair('last'),
  ],
  'on-worker.mjs': `import { isMainThread } from 'node:worker_threads'
    export default { pure: true, tags: () => { if (!isMainThread) throw new Error('on a worker') } }`,
})
const run = (options) => dedup({ input: SAMPLE, output: '/dev/null', ...options })

t.test('each kind of failure has its code', async (t) => {
  for (const [code, options] of [
    ['ERR_USAGE', { memory: 'lots' }],
    ['ERR_USAGE', { score: 'no-such-plugin' }],
    ['ERR_USAGE', { outputFormat: 'cram' }],
    ['ERR_READ', { input: space.path('none') }],
    ['ERR_READ', { input: [SAMPLE, space.path('none')] }],
    ['ERR_READ', { region: 'chr1' }],
    ['ERR_READ', { outputFormat: 'cram', reference: space.path('none') }],
    ['ERR_BAD_INPUT', { input: space.path('bad.sam') }],
    ['ERR_WRITE', { output: space.path('no/folder') }],
    ['ERR_WRITE', { tmpDir: space.path('none') }],
    ['ERR_PLUGIN', { score: space.path('broken.mjs') }],
    ['ERR_PLUGIN', { score: () => 'text' }],
    ['ERR_PLUGIN', { score: () => null.field }],
    ['ERR_PLUGIN', { score: { score: () => 1, setup: () => null.field } }],
  ]) {
    await t.rejects(run(options), { code }, `${code} for ${Object.keys(options)}`)
  }
  t.intercept(process, 'env', { value: { PATH: '/none' } })
  await t.rejects(run({ input: space.path('in.cram') }), { code: 'ERR_SAMTOOLS' })
})

t.test('a code survives the trip from a worker', async (t) => {
  const options = { input: space.path('long.sam'), addTags: space.path('on-worker.mjs') }
  await t.rejects(run({ ...options, mark: true, threads: 2 }), {
    code: 'ERR_PLUGIN',
    message: /on a worker/,
  })
})

t.test('the manual lists every code', async (t) => {
  const codesIn = (path) =>
    new Set(readFileSync(join(ROOT, path), 'utf8').match(/ERR_[A-Z_]+|ABORT_ERR/g))
  t.same(codesIn('man/sam-dedup-library.3.md'), codesIn('src/util/errors.ts'))
})

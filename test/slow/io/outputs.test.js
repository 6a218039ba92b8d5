import { rmSync, symlinkSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { dedup } from 'sam-dedup'
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { QUIET } from '../../support/library.js'
import { HEADER, pair } from '../../support/sam.js'
import { linesOf, needs, Workspace } from '../../support/workspace.js'

const SMALL = [...HEADER, ...pair('a')]

/** The files that are left of these, and the warnings, after a run that writes `output`. */
async function overwrite(t, files, output, { lines = SMALL, ...options } = {}) {
  const space = new Workspace(t, Object.fromEntries(files.map((name) => [`o/${name}`, 'old'])))
  const warnings = []
  const run = dedup({
    input: space.write('in.sam', lines),
    output: space.path(`o/${output}`),
    onWarning: (message) => warnings.push(message),
    ...options,
  })
  await (lines === SMALL ? run : t.rejects(run))
  const isOld = (name) => space.read(`o/${name}`) === 'old'
  const left = space.list('o')
  return { old: left.filter(isOld), made: left.filter((name) => !isOld(name)), warnings }
}

t.test('the indexes of an overwritten file', async (t) => {
  const files = ['out.bai', 'out.bam', 'out.bam.bai', 'out.bam.crai', 'out.bam.csi', 'out.csi']
  t.same(await overwrite(t, files, 'out.bam'), { old: [], made: ['out.bam'], warnings: [] })
  t.same(await overwrite(t, files, 'out.bam', { writeIndex: true }), {
    old: [],
    made: ['out.bam', 'out.bam.bai'],
    warnings: [],
  })
  const failed = await overwrite(t, files, 'out.bam', {
    lines: [...SMALL, 'bad'],
    writeIndex: true,
  })
  t.same(failed.old, files, 'a failed run keeps them')
})

t.test("another file's index stays", async (t) => {
  const cases = [
    ['out.bam', ['out.crai', 'out.cram', 'out.cram.crai']],
    ['out.sam', ['out.bai', 'out.bam', 'out.csi']],
    ['out.bam', ['out.bcf', 'out.csi'], /out.csi does not match .* the index of .*out.bcf/],
    ['x.bam.bam', ['x.bam', 'x.bam.bai'], /the index of .*x.bam/],
    ['x', ['x.bai', 'x.bam'], /the index of .*x.bam/],
  ]
  for (const [output, files, warning = /^$/] of cases) {
    const { old, warnings } = await overwrite(t, files, output)
    t.same(old, files)
    t.match(warnings.join(), warning)
  }
})

t.test('no file takes its name if another fails at the last moment', async (t) => {
  const names = { output: 'out.bam', stats: 'stats.json', metrics: 'metrics.txt' }
  for (const failing in names) {
    const space = new Workspace(t, { 'in.sam': SMALL })
    const paths = {}
    for (const option in names) paths[option] = space.write(`${option}/${names[option]}`, 'old')
    // The outputs are open by then. Without its folder, one can be written but not finished.
    const score = () => {
      rmSync(space.path(failing), { recursive: true, force: true })
      return 0
    }
    const run = dedup({ ...QUIET, ...paths, input: space.path('in.sam'), score, writeIndex: true })
    await t.rejects(run, new RegExp(`/${failing}/.*: cannot write it`))
    for (const other of Object.keys(names).filter((option) => option !== failing)) {
      t.same(space.list(other), [names[other]])
      t.equal(space.read(`${other}/${names[other]}`), 'old', `${other} after ${failing} failed`)
    }
  }
})

t.test('a link leads to the indexes of both names', async (t) => {
  const space = new Workspace(t, { 'in.sam': SMALL, 'a.bam': '', 'a.bai': '', 'b.bam.csi': '' })
  symlinkSync('a.bam', space.path('b.bam'))
  await dedup({ input: space.path('in.sam'), output: space.path('b.bam') })
  t.same(space.list(), ['a.bam', 'b.bam', 'in.sam'])
})

t.test('NDJSON goes by the name of its file', async (t) => {
  const space = new Workspace(t, { 'in.sam': SMALL })
  const plain = await space.out('sam-parse in.sam')
  await space.out('sam-parse in.sam -o a.ndjson.gz; sam-dedup in.sam --tap sam-parse=b.gz')
  for (const name of ['a.ndjson.gz', 'b.gz']) t.equal(`${gunzipSync(space.bytes(name))}`, plain)
  await space.refuses('pick-best -o x.bam', /x.bam .* NDJSON[^]*sam-write/, 2)
  for (const name of ['x.sam', 'x.sam.gz', 'x.CRAM', 'x.parquet']) {
    const tap = { 'dedup-key': space.path(name) }
    await t.rejects(dedup({ input: space.path('in.sam'), output: '/dev/null', tap }), /sam-write/)
  }
  t.same(space.list(), ['a.ndjson.gz', 'b.gz', 'in.sam'])
})

t.test('a failed run keeps its taps', async (t) => {
  const lines = [...simulate({ records: 8000 })]
  const culprit = lines.findLast((line) => /^\S+\t99\t/.test(line)).split('\t')[0]
  const rule = ({ qname }) => {
    if (qname === culprit) throw new Error('no')
    return 1
  }
  const cases = [
    [{ score: rule }, 'dedup-key'],
    [{ score: rule }, 'annotate-5p'],
    [{ key: { key: (template) => `${rule(template)}` } }, 'pair-group'],
  ]
  for (const [plugin, stage] of cases) {
    const space = new Workspace(t, { 'in.sam': lines, tap: 'earlier' })
    const warnings = []
    const run = dedup({
      ...plugin,
      input: space.path('in.sam'),
      output: space.path('out.sam'),
      tap: { [stage]: [space.path('tap'), space.path('tap.gz')] },
      onWarning: (message) => warnings.push(message),
    })
    await t.rejects(run, new RegExp(culprit))
    t.same(space.list(), ['in.sam', 'tap', 'tap.gz.partial', 'tap.partial'])
    t.equal(space.read('tap'), 'earlier')
    t.match(warnings.join(), /tap.partial.*tap.gz.partial/)
    for (const text of [
      space.read('tap.partial'),
      `${gunzipSync(space.bytes('tap.gz.partial'))}`,
    ]) {
      const names = linesOf(text).map((line) => JSON.parse(line).qname)
      t.equal(
        names.find((name) => name === culprit),
        culprit,
        stage,
      )
    }
  }
})

t.test('a partial tap never takes the place of an input', async (t) => {
  const space = new Workspace(t, { 'a.partial': SMALL })
  const files = { input: space.path('a.partial'), output: '/dev/null' }
  await t.rejects(
    dedup({ ...QUIET, ...files, tap: { 'sam-parse': space.path('a') } }),
    /both the input/,
  )
})

t.test('binary output does not go to a terminal', needs('script'), async (t) => {
  const space = new Workspace(t, { 'in.sam': SMALL })
  const onTerminal = (options) => space.run(`script -qec 'sam-dedup in.sam ${options}' /dev/null`)
  for (const options of ['-O bam', '-O parquet -o /dev/tty']) {
    t.match(await onTerminal(options), { status: 2, stdout: /binary[^]*-o/ })
  }
  t.match(await onTerminal(''), { status: 0, stdout: /@SQ/ })
})

t.test('a tap that a failed run cannot keep is named', async (t) => {
  const space = new Workspace(t, { 'in.sam': SMALL, 'tap.partial/taken': '' })
  t.match(await space.run(`sam-dedup in.sam --tap sam-parse=tap --score 't => NaN'`), {
    status: 1,
    stderr: 'the tap tap could not be kept',
  })
})

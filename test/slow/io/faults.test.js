import { existsSync, readdirSync, readlinkSync, statSync } from 'node:fs'
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { END_MARKER } from '../../support/bgzf.js'
import { chain, STAGES } from '../../support/commands.js'
import { expectedLines } from '../../support/model.js'
import { record } from '../../support/sam.js'
import { sameText } from '../../support/same-text.js'
import { needs, textOf, Workspace } from '../../support/workspace.js'

const LINES = [...simulate({ records: 20_000 })]
const EXPECTED = textOf(expectedLines(LINES))

function withInput(t) {
  return new Workspace(t, { 'in.sam': LINES, 'out/result.bam': 'earlier', 'tmp/.keep': '' })
}

function checkUntouched(t, space) {
  t.same(
    [space.list('out'), space.read('out/result.bam'), space.list('tmp')],
    [['result.bam'], 'earlier', ['.keep']],
  )
}

t.test('a failed run leaves an earlier file whole, and writes no end marker', async (t) => {
  const space = withInput(t)
  space.write('bad.sam', [...LINES, record('last', 0, 1, { rname: 'unknown' })])
  await space.refuses(
    'sam-dedup bad.sam -o out/result.bam --stats out/stats --tmp-dir tmp --memory 1M',
    /no @SQ line/,
  )
  checkUntouched(t, space)
  await space.refuses('sam-dedup bad.sam -O bam > piped.bam', /no @SQ line/)
  t.ok(space.bytes('piped.bam').length > 1e5)
  t.notSame(space.bytes('piped.bam').subarray(-END_MARKER.length), END_MARKER)
})

t.test('devices, pipes and links are written to, never replaced', async (t) => {
  const space = withInput(t)
  await space.out('sam-dedup in.sam -o /dev/null; test -c /dev/null')
  sameText(t, await space.out('sam-dedup --no-pg in.sam -o /dev/stdout'), EXPECTED)
  sameText(
    t,
    await space.out('mkfifo fifo; cat fifo & sam-dedup --no-pg in.sam -o fifo; wait; test -p fifo'),
    EXPECTED,
  )
  sameText(t, await space.out('sam-dedup --no-pg in.sam -o >(cat)'), EXPECTED)
  await space.out(
    'touch real; chmod 640 real; ln -s real link; sam-dedup --no-pg in.sam -o link; test -L link',
  )
  sameText(t, space.read('real'), EXPECTED)
  t.equal(statSync(space.path('real')).mode & 0o777, 0o640)
})

t.test('an output never destroys the input', async (t) => {
  const space = withInput(t)
  await space.out('ln -s in.sam link.sam')
  for (const options of [
    'in.sam -o in.sam',
    'in.sam -o link.sam',
    '-o in.sam < in.sam',
    'in.sam >> in.sam',
    'in.sam --stats ./in.sam',
  ]) {
    await space.refuses(`sam-dedup ${options}`, /is both the input and/, 2)
  }
  sameText(t, space.read('in.sam'), textOf(LINES))
  await space.out(chain({ 'sam-parse': 'in.sam', 'sam-write': '--no-pg -o in.sam' }))
  sameText(t, space.read('in.sam'), EXPECTED, 'a chain replaces it with the whole result')
})

t.test('a place that cannot be written is reported before any input comes', async (t) => {
  const space = withInput(t)
  const places = [
    'sam-dedup -o',
    'sam-dedup --metrics',
    'sam-dedup --tmp-dir',
    'pair-group --tmp-dir',
    'pick-best --stats',
    'sam-write -o',
  ]
  for (const option of places) {
    t.match(
      await space.start(`${option} no/such`).done,
      { status: 1, stderr: /no\/such: cannot/ },
      option,
    )
  }
})

t.test('a full disk', needs('/dev/full'), async (t) => {
  const space = withInput(t)
  await space.refuses(
    'sam-dedup in.sam -o /dev/full',
    /\/dev\/full: cannot write it: no space[^]*--tmp-dir/,
  )
  const small = 'trap "" XFSZ; ulimit -f 100;'
  await space.refuses(
    `${small} cat in.sam | sam-dedup --tmp-dir tmp -o /dev/null`,
    /^sam-dedup: tmp: cannot keep temp files[^]*ulimit -f[^]*--tmp-dir/,
  )
  await space.refuses(
    `${small} sam-dedup in.sam -o out/result.bam`,
    /out\/result.bam: cannot write it[^]*ulimit -f/,
  )
  checkUntouched(t, space)
})

function openFilesIn(folder, pid) {
  const links = readdirSync(`/proc/${pid}/fd`).map((fd) => `/proc/${pid}/fd/${fd}`)
  return links.filter((link) => existsSync(link) && readlinkSync(link).startsWith(folder))
}

// Elsewhere than on Linux, and on some file systems there, an unfinished output needs a name.
const ELSEWHERE = `Object.defineProperty(process, 'platform', { value: 'darwin' }); export default () => 0`

for (const [signal, plugin] of [['SIGINT'], ['SIGTERM'], ['SIGKILL'], ['SIGTERM', ELSEWHERE]]) {
  t.test(
    `${signal} leaves nothing behind${plugin ? ', not even a named part' : ''}`,
    needs('/proc/self/fd'),
    async (t) => {
      const space = withInput(t)
      const score = plugin ? `--score '${space.write('elsewhere.mjs', plugin)}'` : ''
      const child = space.start(
        `exec sam-dedup --tmp-dir tmp --memory 64K -o out/result.bam ${score}`,
      )
      await new Promise((done) => child.stdin.write(textOf(LINES), done))
      const files = openFilesIn(space.path('tmp'), child.pid)
      t.same(
        new Set(files.map((file) => statSync(file).mode & 0o777)),
        new Set([0o600]),
        'temp files are private',
      )
      t.equal(space.list('out').length, plugin ? 2 : 1)
      child.kill(signal)
      t.equal((await child.done).signal, signal)
      checkUntouched(t, space)
    },
  )
}

t.test('a closed pipe is said to have cost the files of the run', async (t) => {
  const space = withInput(t)
  const files = '--stats stats.json --metrics metrics.txt --tap dedup-key=tap.ndjson'
  const { status, stderr } = await space.run(`set -o pipefail; sam-dedup in.sam ${files} | head -1`)
  t.equal(status, 0)
  t.match(stderr, /closed the pipe early, so this run did not write /)
  for (const name of ['stats.json', 'metrics.txt', 'tap.ndjson']) t.match(stderr, name)
  checkUntouched(t, space)
})

t.test('a closed pipe ends a command quietly', async (t) => {
  const space = withInput(t)
  for (const command of [
    'sam-dedup --tmp-dir tmp --memory 1M < in.sam',
    'sam-parse in.sam | annotate-5p',
  ]) {
    t.has(await space.run(`set -o pipefail; ${command} | head -1`), { status: 0, stderr: '' })
  }
  checkUntouched(t, space)
})

for (const victim of STAGES.slice(0, -1)) {
  t.test(`killing ${victim} fails the chain`, async (t) => {
    const space = withInput(t)
    // The victim is killed while it waits for a reader that has taken some whole lines.
    const killed = `sh -c 'echo $$ > pid; exec "$@"' - ${victim} ARGS | { head -n 3000; kill -9 $(cat pid); }`
    const options = {
      'sam-parse': 'in.sam',
      'pick-best': '--stats out/stats --metrics out/metrics',
      'sam-write': '-o out/result.bam',
    }
    const line = STAGES.map((stage) =>
      (stage === victim ? killed : `${stage} ARGS`).replace('ARGS', options[stage] ?? ''),
    )
    t.match(await space.run(line.join(' | ')), {
      status: 1,
      stderr: /sam-write: .*lacks its end line/,
    })
    checkUntouched(t, space)
  })
}

t.test('a worker that dies fails the run', async (t) => {
  const space = withInput(t)
  space.write(
    'assassin.mjs',
    `process.once('worker', (worker) => worker.terminate()); export default () => 0`,
  )
  await space.refuses(
    'sam-dedup -@2 in.sam --score assassin.mjs -o out/result.bam',
    /a worker thread died/,
  )
  checkUntouched(t, space)
})

import { getEventListeners, once } from 'node:events'
import { createWriteStream, readdirSync } from 'node:fs'
import { PassThrough, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { annotate5p, dedup, dedupKey, pairGroup, pickBest, samParse, samWrite } from 'sam-dedup'
import t from 'tap'
import { QUIET } from '../../support/library.js'
import { HEADER, pair } from '../../support/sam.js'
import { serve } from '../../support/server.js'
import { needs, SAMPLE, Workspace } from '../../support/workspace.js'

for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name]

const ABORTED = { name: 'AbortError', code: 'ABORT_ERR' }

/** Several chunks, so that workers start. */
const LINES = Array.from({ length: 2000 }, (_, i) =>
  pair(`r${i}`, { at: 1 + (i >> 1), tags: [`XP:Z:${'x'.repeat(400)}`] }),
).flat()

function chain({ input, output, sort, ...shared }) {
  return pipeline(
    samParse({ input, ...shared }),
    ...[annotate5p, pairGroup, dedupKey].map((stage) => stage(shared)),
    pickBest(shared),
    samWrite({ output, sort, ...shared }),
  )
}

const openFiles = () => readdirSync('/proc/self/fd').length

t.test('a run that is aborted in any task leaves nothing', needs('/proc/self/fd'), async (t) => {
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...LINES], 'out.bam': 'earlier' })
  const [input, output, stats, tap] = ['in.sam', 'out.bam', 'stats', 'tap'].map((name) =>
    space.path(name),
  )
  const options = { ...QUIET, input, output, sort: true, memory: '64K', threads: 2 }
  await dedup({ ...options, output: '/dev/null' })
  // Each worker thread keeps some files open too.
  const before = openFiles()
  for (const [name, run] of Object.entries({
    replay: (options) => dedup({ ...options, stats }),
    tapped: (options) => dedup({ ...options, tap: { 'sam-parse': tap } }),
    chain,
  })) {
    for (const moment of [/^1 reading 1/, /^1 choosing/, /^2 writing 0/, /^2 writing 1/]) {
      const controller = new AbortController()
      const { signal } = controller
      const onProgress = ({ pass, task, share }) =>
        moment.test(`${pass} ${task} ${share}`) && controller.abort('enough')
      await t.rejects(run({ ...options, signal, onProgress }), { ...ABORTED, cause: 'enough' })
      t.same(
        [space.list(), space.read('out.bam'), openFiles(), getEventListeners(signal, 'abort')],
        [['in.sam', 'out.bam'], 'earlier', before, []],
        `${name} ${moment}`,
      )
    }
  }
})

t.test('an aborted stage waits for one that has ended and is still closing', async (t) => {
  const input = new Workspace(t).write('in.sam', [...HEADER, ...LINES])
  const controller = new AbortController()
  const { signal } = controller
  const first = samParse({ input, threads: 2, signal }).resume()
  const second = annotate5p({ signal })
  await once(first, 'end')
  t.ok(first.destroyed && !first.closed, 'the first is stopping its threads')
  controller.abort()
  await once(second, 'error')
  t.same(getEventListeners(signal, 'abort'), [])
})

for (const run of [dedup, chain]) {
  t.test(`${run.name}: a signal ends any wait`, async (t) => {
    const space = new Workspace(t)
    const output = space.path('out.sam')
    await t.rejects(run({ input: SAMPLE, output, signal: AbortSignal.abort() }), ABORTED)

    const soon = () => {
      const controller = new AbortController()
      setTimeout(() => controller.abort(), 20)
      return controller.signal
    }
    const idle = new PassThrough()
    await t.rejects(run({ input: idle, output, signal: soon() }), ABORTED)
    t.ok(idle.destroyed)
    for (const stuck of [{ write() {} }, { write: (_, __, done) => done(), final() {} }]) {
      await t.rejects(run({ input: SAMPLE, output: new Writable(stuck), signal: soon() }), ABORTED)
    }

    const controller = new AbortController()
    let closed
    const host = await serve(t, ({ socket }) => {
      closed = once(socket, 'close')
      controller.abort()
    })
    await t.rejects(run({ input: `http://${host}/`, output, signal: controller.signal }), ABORTED)
    await closed
    t.same(space.list(), [])
  })

  t.test(`${run.name}: an output that fails does not wait for an idle input`, async (t) => {
    const path = new Workspace(t).path('no/such/folder')
    for (const output of [() => path, () => createWriteStream(path)]) {
      const input = new PassThrough()
      await t.rejects(run({ input, output: output() }), {
        code: 'ERR_WRITE',
        message: /no such file/,
      })
      t.ok(input.destroyed)
    }
  })
}

t.test('a signal that comes after the end changes nothing', async (t) => {
  const space = new Workspace(t)
  const controller = new AbortController()
  await dedup({ input: SAMPLE, output: space.path('out.sam'), signal: controller.signal })
  controller.abort()
  await sleep(1)
  t.same(space.list(), ['out.sam'])
})

t.test('progress goes from pass 1 to pass 2, and each task ends at 1', async (t) => {
  const seen = []
  await dedup({ input: SAMPLE, output: '/dev/null', onProgress: (now) => seen.push(now) })
  t.has(seen[0], { pass: 1, share: 0 })
  t.has(seen.at(-1), { pass: 2, share: 1 })
  t.has(
    seen.findLast(({ task }) => task === seen[0].task),
    { share: 1, records: 18 },
  )
  for (const [i, now] of seen.slice(1).entries()) {
    const { pass, task, share = 0 } = seen[i]
    t.ok(now.pass >= pass && (now.task === task ? (now.share ?? 0) >= share : share === 1))
  }
})

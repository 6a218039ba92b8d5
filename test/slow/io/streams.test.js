import { createReadStream, createWriteStream } from 'node:fs'
import { PassThrough, Readable, Writable } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { dedup, samParse, samWrite } from 'sam-dedup'
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { QUIET } from '../../support/library.js'
import { expectedLines } from '../../support/model.js'
import { sameText } from '../../support/same-text.js'
import { textOf, Workspace } from '../../support/workspace.js'

const LINES = [...simulate({ records: 6000 })]
const TEXT = textOf(LINES)
const EXPECTED = textOf(expectedLines(LINES))

async function collected(input, options, consume = text) {
  const output = new PassThrough()
  const run = dedup({ ...QUIET, noPg: true, input, output, ...options })
  return (await Promise.all([consume(output), run]))[0]
}

t.test('a Readable in and a Writable out', async (t) => {
  sameText(t, await collected(Readable.from(LINES.map((line) => `${line}\n`))), EXPECTED)
  const bam = await collected(Readable.from(TEXT), { outputFormat: 'bam' }, buffer)
  sameText(t, await collected(Readable.from(bam)), EXPECTED)
  const output = new PassThrough()
  const stages = [samParse({ input: Readable.from(TEXT) }), samWrite({ output, noPg: true })]
  sameText(t, (await Promise.all([text(output), pipeline(stages)]))[0], TEXT)
})

t.test('text that comes slowly is kept compressed, and comes out the same', async (t) => {
  async function* slowly() {
    yield TEXT.slice(0, 1.5e6)
    await sleep(100)
    yield TEXT.slice(1.5e6)
  }
  sameText(t, await collected(Readable.from(slowly())), EXPECTED)
})

t.test('an error of either rejects, and ends the other', async (t) => {
  const space = new Workspace(t)
  async function* breaking() {
    yield TEXT
    throw new Error('upstream broke')
  }
  const cut = new PassThrough()
  cut.write(TEXT)
  setTimeout(() => cut.destroy(), 20)
  const inputs = [
    [() => cut, /premature close/i],
    [() => Readable.from(breaking()), /upstream broke/],
    [() => createReadStream(space.path('none')), /no such file/],
    [() => Readable.from([{}]), /objects/],
  ]
  for (const [input, pattern] of inputs) {
    const output = new PassThrough()
    await t.rejects(dedup({ input: input(), output }), pattern)
    t.same([output.destroyed, output.writableEnded], [true, false])
  }
  const failing = (_, __, done) => done(new Error('downstream broke'))
  const outputs = [
    [() => new Writable({ write: failing }), /downstream broke/],
    [
      () => new Writable({ write: (_, __, done) => done(), final: (done) => failing(0, 0, done) }),
      /broke/,
    ],
    [() => createWriteStream(space.path('no/such')), /no such file/],
    [() => new PassThrough().destroy(), /destroyed|premature/i],
    [
      () =>
        new Writable({
          write() {
            this.destroy()
          },
        }),
      /premature/i,
    ],
  ]
  for (const [output, pattern] of outputs) {
    const input = Readable.from(TEXT)
    await t.rejects(
      dedup({ ...QUIET, input, output: output(), stats: space.path('stats') }),
      pattern,
    )
    t.ok(input.destroyed)
  }
  t.same(space.list(), [], 'no report of a run that failed')
  await t.rejects(collected(Readable.from(TEXT), { writeIndex: true }), /needs a BAM file|close/)
  await t.rejects(dedup({ input: {} }), /a path or a Readable/)
})

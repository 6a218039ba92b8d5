import { once } from 'node:events'
import { PassThrough, Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { annotate5p, pairGroup, samParse, samWrite } from 'sam-dedup'
import t from 'tap'
import { through } from '../../support/library.js'
import { HEADER, record, recordsOf } from '../../support/sam.js'
import { linesOf, Workspace } from '../../support/workspace.js'

const LINE = { type: 'alignment', qname: 'r', flag: 0, rname: 'c', pos: 9, cigar: '3M' }

/** Several batches. */
const COUNT = 4000
const space = new Workspace(t)
const RECORDS = Array.from({ length: COUNT }, (_, i) =>
  record(`r${i}`, 0, i + 1, { tags: [`XP:Z:${'x'.repeat(1000)}`] }),
)
const input = space.write('in.sam', [...HEADER, ...RECORDS])

const namesOf = (lines) => lines.flatMap(({ qname }) => qname ?? [])
const NAMES = RECORDS.map((_, i) => `r${i}`)

t.test('an edit counts, even from a listener beside a pipe', async (t) => {
  const source = samParse({ input }).on('data', (line) => (line.pos &&= 7))
  const lines = await source.pipe(annotate5p()).toArray()
  t.same(new Set(lines.slice(1, -1).map(({ fivePrime }) => fivePrime)), new Set([7]))
})

t.test('a listener that comes and goes sees lines, and their order is kept', async (t) => {
  const source = samParse({ input })
  const seen = []
  function look(line) {
    if (seen.push(line.type) === 10) source.off('data', look)
  }
  const last = source.pipe(annotate5p())
  last.once('readable', () => source.on('data', look))
  t.same(namesOf(await last.toArray()), NAMES)
  t.same(seen, Array(10).fill('alignment'))
})

t.test('a stream piped to two gives every line to both', async (t) => {
  for (const other of [annotate5p(), new PassThrough({ objectMode: true })]) {
    const source = samParse({ input })
    const both = await Promise.all([annotate5p(), other].map((to) => source.pipe(to).toArray()))
    t.same(both.map(namesOf), [NAMES, NAMES])
  }
})

t.test('a line is not held back for others that may never come', async (t) => {
  const first = annotate5p()
  const second = first.pipe(annotate5p())
  for (const pos of [5, 6]) {
    first.write({ ...LINE, pos })
    t.has(await once(second, 'data'), [{ fivePrime: pos }])
  }
  first.end()
})

t.test('a value that JSON cannot hold is refused by its field', async (t) => {
  const loop = {}
  loop.self = loop
  for (const [fields, message] of [
    [
      { seen: new Set([1]) },
      /line 2: bad \.seen: expected a JSON value, found a Set\.\nA line may/,
    ],
    [{ tags: { XB: [1, 2n] } }, /bad \.tags\.XB\[1\]: .* found a BigInt/],
    [{ mine: { byName: new Map() } }, /bad \.mine\.byName: .* found a Map/],
    [{ fivePrime: NaN }, /bad \.fivePrime: .* found NaN/],
    [{ counts: new Int32Array(1) }, /bad \.counts: .* found an Int32Array/],
    [{ call() {} }, /bad \.call: .* found a function/],
    [{ loop }, /bad \.loop\.self: .* contains itself/],
  ]) {
    await t.rejects(through(annotate5p(), [LINE, { ...LINE, ...fields }]), message)
  }
  const shared = { é: [null] }
  const fields = { at: new Date(0), none: undefined, twice: [shared, shared] }
  const [line] = await through(annotate5p(), [{ ...LINE, ...fields }])
  t.has(line, { at: '1970-01-01T00:00:00.000Z', twice: [shared, shared] })
})

t.test('a failure anywhere fails the pipeline, and leaves no output', async (t) => {
  const output = space.path('out.sam')
  await t.rejects(
    pipeline(samParse({ input }), pairGroup(), samWrite({ output })),
    /the input of pair-group, line 2: expected an alignment with a fivePrime/,
  )
  async function* failing() {
    yield* (await samParse({ input }).toArray()).slice(0, -1)
    throw new Error('my own fault')
  }
  await t.rejects(pipeline(Readable.from(failing()), samWrite({ output })), /my own fault/)
  t.same(space.list(), ['in.sam'])

  await pipeline(samParse({ input }), annotate5p(), samWrite({ output }))
  t.same(recordsOf(linesOf(space.read('out.sam'))), RECORDS)
})

import { PassThrough } from 'node:stream'
import { gunzipSync, gzipSync } from 'node:zlib'
import { dedup, samParse } from 'sam-dedup'
import t from 'tap'
import { chain } from '../../../support/commands.js'
import { QUIET } from '../../../support/library.js'
import { expectedLines } from '../../../support/model.js'
import { HEADER, pair, record, recordsOf } from '../../../support/sam.js'
import { linesOf, Workspace } from '../../../support/workspace.js'

/** More than two chunks, in which every second pair is a duplicate. */
const RECORDS = Array.from({ length: 3000 }, (_, i) =>
  pair(`r${i}`, { at: 1 + (i >> 1), tags: [`XP:Z:${'x'.repeat(400)}`] }),
).flat()

const parse = (options) => samParse({ ...QUIET, ...options }).toArray()
const namesIn = (lines) => lines.slice(1, -1).map(({ qname }) => qname)

t.test('the result is that of a file with only the first records', async (t) => {
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...RECORDS] })
  space.write('in.sam.gz', gzipSync(space.bytes('in.sam')))
  await space.out('sam-parse in.sam | sam-write -o in.bam')
  const output = space.path('out.sam')
  for (const name of ['in.sam', 'in.sam.gz', 'in.bam']) {
    for (const head of [0, 7, 4001, 6001]) {
      const stats = await dedup({ ...QUIET, input: space.path(name), output, head })
      const expected = expectedLines([...HEADER, ...RECORDS.slice(0, head)])
      t.same(recordsOf(linesOf(space.read('out.sam'))), recordsOf(expected), `${name}, ${head}`)
      t.has(stats, { records: Math.min(head, RECORDS.length) })
    }
  }
})

t.test('a pipe without end is left, and the stream ends properly', async (t) => {
  const space = new Workspace(t)
  const endless = `(yes '${record('r', 0, 5)}' || true)`
  const lines = await space.json(`${endless} | sam-parse --head 2`)
  t.same(namesIn(lines), ['r', 'r'])
  t.same(lines.at(-1), { type: 'end', complete: false })
  t.equal(await space.out(`${endless} | ${chain({ 'sam-parse': '--head 9' })} | grep -c ^r`), '1\n')
})

t.test('an idle pipe is not waited for, however its bytes arrive', async (t) => {
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...pair('a'), ...pair('b')] })
  await dedup({ ...QUIET, input: space.path('in.sam'), output: space.path('in.bam'), mark: true })
  const [sam, bam] = [space.bytes('in.sam'), space.bytes('in.bam')]
  const inputs = {
    'SAM cut inside a line': sam.subarray(0, -9),
    'SAM with CR': Buffer.from(String(sam).replaceAll('\n', '\r')),
    'UTF-16': Buffer.from(String(sam), 'utf16le'),
    gzip: gzipSync(sam),
    'BAM without its end': bam.subarray(0, -28),
    'bare BAM': gunzipSync(bam),
  }
  for (const [name, bytes] of Object.entries(inputs)) {
    for (const size of [3, bytes.length]) {
      const input = new PassThrough({ objectMode: true })
      for (let at = 0; at < bytes.length; at += size) input.write(bytes.subarray(at, at + size))
      t.same(namesIn(await parse({ input, head: 3 })), ['a', 'a', 'b'], `${name}, by ${size}`)
    }
  }
  const child = space.start('sam-parse --head 3')
  child.stdin.write(sam)
  t.has(await child.done, { status: 0 })
})

t.test('a faulty record counts only if it is among the first', async (t) => {
  const input = new Workspace(t).write('in.sam', [...HEADER, ...pair('a'), 'b\tbroken'])
  t.same(namesIn(await parse({ input, head: 2 })), ['a', 'a'])
  await t.rejects(parse({ input, head: 3 }), /in\.sam, line 5/)
})

t.test('--head 0 takes nothing, also where there is no header', async (t) => {
  const input = new Workspace(t).write('in.sam', pair('a'))
  t.has(await parse({ input, head: 0 }), [{ type: 'header' }, { type: 'end' }])
})

t.test('several inputs give the first records of their merge', async (t) => {
  const space = new Workspace(t)
  const input = [
    space.write('a.sam', [...HEADER, record('a1', 0, 1), record('a3', 0, 3), record('a5', 0, 5)]),
    space.write('b.sam', [...HEADER, record('b2', 0, 2), record('b4', 0, 4)]),
  ]
  t.same(namesIn(await parse({ input, head: 3 })), ['a1', 'b2', 'a3'])
})

import { deflateRawSync, gunzipSync } from 'node:zlib'
import { dedup } from 'sam-dedup'
import t from 'tap'
import { simulate } from '../../../bench/simulate.js'
import { block, END_MARKER, pieces } from '../../../support/bgzf.js'
import { QUIET } from '../../../support/library.js'
import { Workspace } from '../../../support/workspace.js'

const atLevel = (content, level) =>
  Buffer.concat([
    ...pieces(content, 65_000).map((piece) => block(piece, deflateRawSync(piece, { level }))),
    END_MARKER,
  ])

t.test('marking gives about the size of level 6, whatever the level of the input', async (t) => {
  const space = new Workspace(t, { 'in.sam': simulate({ records: 8000 }) })
  async function mark(input, threads) {
    const files = { input: space.path(input), output: space.path('out.bam') }
    await dedup({ ...QUIET, ...files, mark: true, noPg: true, threads })
    return space.bytes('out.bam')
  }
  const content = gunzipSync(await mark('in.sam', 1))
  for (const level of [1, 3, 6]) {
    space.write('in.bam', atLevel(content, level))
    const output = await mark('in.bam', 1)
    const ratio = output.length / atLevel(content, 6).length
    t.ok(ratio < 1.04, `level ${level} gives ${ratio} times the size`)
    t.equal(gunzipSync(output).compare(content), 0, 'the records are the same')
    t.equal(output.compare(await mark('in.bam', 2)), 0, 'threads change no byte')
  }
})

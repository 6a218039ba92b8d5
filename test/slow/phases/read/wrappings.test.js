import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import t from 'tap'
import { simulate } from '../../../bench/simulate.js'
import { bgzf, END_MARKER } from '../../../support/bgzf.js'
import { expectedLines } from '../../../support/model.js'
import { outputsIn } from '../../../support/outputs.js'
import { sameText } from '../../../support/same-text.js'
import { textOf, Workspace } from '../../../support/workspace.js'

const space = new Workspace(t)
const { bamOf, from, outputOf } = outputsIn(space)

t.test('BAM and SAM in any wrapping', async (t) => {
  const lines = expectedLines([...simulate({ records: 6000 })])
  const expected = textOf(lines)
  for (const content of [await bamOf(lines), Buffer.from(expected)]) {
    const [start, middle, end] = [0, 1.2e6, 1.3e6].map((at, i, all) =>
      content.subarray(at, all[i + 1]),
    )
    const unended = bgzf(start).subarray(0, -END_MARKER.length)
    const forms = {
      bare: content,
      gzip: gzipSync(content),
      'BGZF, then gzip': Buffer.concat([unended, gzipSync(middle), gzipSync(end)]),
      'gzip between BGZF': Buffer.concat([bgzf(start), gzipSync(middle), bgzf(end)]),
    }
    for (const [form, bytes] of Object.entries(forms)) {
      sameText(t, `${await from(bytes)}`, expected, form)
      if (form.includes('BGZF')) {
        sameText(t, `${await outputOf(Readable.from(bytes))}`, expected, 'piped')
      }
      if (form !== 'bare') await t.rejects(from(bytes.subarray(0, -5)), /cut short/)
    }
  }
})

t.test('endless layers of compression, and broken UTF-16, are refused', async (t) => {
  const space = new Workspace(t, {
    'layers.gz': [1, 2, 3, 4, 5].reduce((bytes) => gzipSync(bytes), Buffer.from('@CO\tx\n')),
    'lone-surrogate.sam': Buffer.from('\ufeff@CO\t\ud800x\n', 'utf16le'),
  })
  await space.refuses('sam-parse layers.gz', /compressed too many times over/)
  await space.refuses('sam-parse lone-surrogate.sam', /starts as UTF-16 text, but is broken/)
})

// A standard input that is far longer than a pipe's buffer.
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { expectedLines } from '../../support/model.js'
import { sameText } from '../../support/same-text.js'
import { textOf, Workspace } from '../../support/workspace.js'

const LINES = [...simulate({ records: 70_000 })]

t.test('a long pipe', async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  t.ok(space.bytes('in.sam').length > 28e6)

  const pausing = '{ head -c 22000000 in.sam; sleep 0.3; tail -c +22000001 in.sam; }'
  const output = await space.out(`${pausing} | sam-dedup -q --no-pg`)
  sameText(t, output, textOf(expectedLines(LINES)), 'arrives whole')

  const line = new RegExp(`line ${LINES.length + 1}\\b`)
  await space.refuses('{ cat in.sam; echo bad; cat in.sam; } | sam-parse > /dev/null', line)
  const cut = await space.run('cat in.sam | sam-parse | head -c 30000000 | wc -c')
  t.has(cut, { stdout: '30000000\n', stderr: '' }, 'ends quietly when its reader does')
})

// A long standard input of NDJSON is read by a thread of its own, which takes over after 16 MB.
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { expectedLines } from '../../support/model.js'
import { sameText } from '../../support/same-text.js'
import { textOf, Workspace } from '../../support/workspace.js'

const LINES = [...simulate({ records: 70_000 })]

t.test('a long pipe of lines', async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  await space.out('sam-parse in.sam -o in.ndjson')
  const size = space.bytes('in.ndjson').length
  t.ok(size > 35e6)

  const pausing = '{ head -c 22000000 in.ndjson; sleep 0.3; tail -c +22000001 in.ndjson; }'
  sameText(t, await space.out(`${pausing} | sam-write --no-pg`), textOf(LINES), 'arrives whole')

  const beforeTheEnd = 'head -n -1 in.ndjson'
  const lastRecord = `"index":${LINES.filter((line) => !line.startsWith('@')).length - 1},`
  const untilSeen =
    'for i in $(seq 400); do [ -e seen ] && break; sleep 0.05; done; ls seen > early'
  const waiting = `{ ${beforeTheEnd}; ${untilSeen}; tail -n 1 in.ndjson; }`
  const seeing = `{ grep -q '${lastRecord}'; touch seen; cat > /dev/null; }`
  const early = await space.out(`${waiting} | annotate-5p | ${seeing}; cat early`)
  t.equal(early, 'seen\n', 'holds no line back while the pipe is idle')

  const bad = `{ ${beforeTheEnd}; echo bad; cat in.ndjson; } | annotate-5p > /dev/null`
  await space.refuses(bad, /line \d+: the line is not valid JSON at `bad`/)
  const cut = await space.run('cat in.ndjson | annotate-5p | head -c 30000000 | wc -c')
  t.has(cut, { stdout: '30000000\n', stderr: '' }, 'ends quietly when its reader does')
})

t.test('a long pipe of SAM', async (t) => {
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

import t from 'tap'
import { TerminalProgress } from '../../../dist/src/report/progress.js'
import { simulate } from '../../bench/simulate.js'
import { chain } from '../../support/commands.js'
import { needs, Workspace } from '../../support/workspace.js'

t.test('the line has the pass, a bar where the size is known, the rate and the time left', (t) => {
  const drawn = []
  let now = 0
  const progress = new TerminalProgress(
    { write: (text) => drawn.push(text.replace('\r\x1b[K', '')) },
    () => now,
  )
  progress.begin('pass 1', 1000)
  progress.update(10, 10)
  now = 30_000
  progress.update(250, 60e6)
  progress.begin('reading', undefined)
  now = 40_000
  progress.update(9, 25_000)
  progress.clear()
  t.same(drawn, [
    'pass 1  [#####---------------] 25%  2.0M records/s  1:30 left',
    'reading  25,000 records  2k records/s  0:10',
    '',
  ])
  t.end()
})

t.test(
  'it is drawn on a terminal alone, by one stage, and not with --quiet',
  needs('script'),
  async (t) => {
    const space = new Workspace(t, { 'in.sam': simulate({ records: 20_000 }) })
    const slowly = '(head -c 4000000 in.sam; sleep 2; tail -c +4000001 in.sam) |'
    const onTerminal = (command) =>
      space.out(`script -qec '${slowly} ${command} -o out.sam' /dev/null`)
    t.match(await onTerminal('sam-dedup'), /pass 1 of 2, reading .*records\/s[^]*records in/)
    t.equal(await onTerminal('sam-dedup --quiet'), '')
    const labels = (await onTerminal(chain())).match(/(?<=\[K)[a-z][^\r]*?(?= {2})/g)
    t.same(new Set(labels), new Set(['reading']))
    t.notMatch((await space.run(`${slowly} sam-dedup -o out.sam`)).stderr, /records\/s/)
  },
)

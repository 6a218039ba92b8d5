import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { TerminalProgress } from '../../../dist/src/report/terminal-progress.js'
import { simulate } from '../../bench/simulate.js'
import { chain } from '../../support/commands.js'
import { linesOf, needs, Workspace } from '../../support/workspace.js'

/** A progress line with a clock that the test sets, and a list of all that it writes. */
function watched(options) {
  const watch = { now: 0, drawn: [] }
  const write = (text) => watch.drawn.push(text.replace('\r\x1b[K', '').replace(/\r$/, ''))
  watch.progress = new TerminalProgress({ write }, { now: () => watch.now, ...options })
  return watch
}

t.test('the line has the pass, a bar where the size is known, the rate and the time left', (t) => {
  const watch = watched()
  const { progress } = watch
  progress.begin('pass 1', 1000)
  progress.update(10, 10)
  watch.now = 30_000
  progress.update(250, 60e6)
  progress.begin('reading', undefined)
  watch.now = 40_000
  progress.update(9, 25_000)
  progress.clear()
  t.same(watch.drawn, [
    'pass 1  [###---------] 25%  2.0M records/s  1:30 left',
    'reading  0:00',
    'reading  25,000 records  2k records/s  0:10',
    '',
  ])
  t.end()
})

t.test('nothing is drawn before the first phase, or among records on the screen', (t) => {
  const watch = watched({ name: 'pick-best', isDataOnScreen: true })
  const { progress } = watch
  watch.now = 1000
  progress.update(5, 5)
  progress.begin('choosing', 10)
  progress.beforeRecords()
  progress.begin('writing', 10)
  progress.clear()
  t.same(watch.drawn, ['pick-best: choosing  0:00', ''])
  t.end()
})

t.test('a cleared line comes back with the next update, however soon that is', (t) => {
  const watch = watched()
  const { progress } = watch
  watch.now = 1000
  progress.begin('reading', undefined)
  progress.clear()
  watch.now = 1010
  progress.update(5, 5)
  progress.clear()
  t.same(watch.drawn, ['reading  0:00', '', 'reading  5 records  500 records/s  0:01', ''])
  t.end()
})

t.test('on a terminal', needs('script'), async (t) => {
  const space = new Workspace(t, { 'in.sam': simulate({ records: 20_000 }) })
  const [name] = space.read('in.sam').match(/^[^@\s]+/m)
  const slowly = (seconds) =>
    `(head -c 4000000 in.sam; sleep ${seconds}; tail -c +4000001 in.sam) |`
  const onTerminal = (command, seconds = 2) =>
    space.out(`script -qec '${slowly(seconds)} ${command}' /dev/null`)

  const [whole, quiet, chained, explained, logged] = await Promise.all([
    onTerminal('sam-dedup -o whole.sam', 4),
    onTerminal('sam-dedup --quiet -o quiet.sam'),
    onTerminal(`${chain()} -o chained.sam`, 9),
    onTerminal(`sam-dedup --explain ${name}`, 7),
    space.run(`${slowly(2)} sam-dedup -o logged.sam`),
  ])
  t.match(whole, /pass 1 of 2, reading .*records\/s[^]*pass 2 of 2[^]*records in/)
  t.equal(quiet, '')
  t.notMatch(logged.stderr, /records\/s/)
  t.match(explained, /reading .*records\/s[^]*The answer comes once .* --head/)

  const drawers = chained.match(/(?<=\[K)[\w-]+(?=: [a-z ]+ {2})/g)
  t.same(
    drawers.filter((name, i) => name !== drawers[i - 1]),
    ['sam-parse', 'pair-group', 'pick-best', 'sam-write'],
    'the stages take turns',
  )
  t.same(chained.match(/[a-z-]+(?=: the output starts only .* --head)/g), ['pair-group'])
})

t.test(
  'in tmux, a chain keeps one line of progress, and leaves none behind',
  needs('tmux'),
  async (t) => {
    const space = new Workspace(t, {
      'in.sam': simulate({ records: 20_000 }),
      // The input pauses until the test has seen the screen.
      'run.sh': `(head -c 4000000 in.sam; until [ -e go ]; do sleep 0.1; done; tail -c +4000001 in.sam) |
      ${chain()} -o out.sam
      echo "status $?"; read`,
    })
    const tmux = (command) => space.out(`tmux -S tmux.socket -f /dev/null ${command}`)
    async function screenOnceItShows(pattern) {
      for (let tries = 0; tries < 300; tries++, await sleep(200)) {
        const screen = await tmux('capture-pane -p -J')
        if (pattern.test(screen)) return linesOf(screen).map((line) => line.trimEnd())
      }
      throw new Error(`the screen never showed ${pattern}`)
    }

    await tmux("new-session -d -x 80 -y 24 'bash run.sh'")
    try {
      const note = /^pair-group: the output starts only .* --head.*\.$/
      const waiting = await screenOnceItShows(/--head[^]*records\/s/)
      t.match(waiting, [
        note,
        /^sam-parse: [a-z ]+ {2}[\d,]+ records {2}\S+ records\/s {2}\d+:\d\d$/,
      ])
      t.equal(waiting.length, 2)

      space.write('go', '')
      const done = await screenOnceItShows(/status/)
      t.match(done.slice(0, 2), [note, /^pick-best: [\d,]+ records in, [\d,]+ out$/])
      const summary = done.slice(2, -1)
      t.same(
        summary.filter((line) => !/^ {2}[^:]+$/.test(line)),
        [],
        'only the summary follows',
      )
      t.equal(done.at(-1), 'status 0')
    } finally {
      await tmux('kill-server')
    }
  },
)

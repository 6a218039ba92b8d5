import t from 'tap'
import { dedupLines } from '../support/library.js'
import { HEADER, record } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

/** The name and the key of each template that --explain shows. */
async function shown(t, records, options) {
  let text
  const onExplain = (answer) => (text = answer)
  await dedupLines(new Workspace(t), [...HEADER, ...records], { threads: 0, onExplain, ...options })
  return text.match(/^\w+(?=:)|(?<=^ {2}key +)\S+/gm)
}

t.test('each template of a joined set is shown with its own key', async (t) => {
  const records = [record('a', 0, 100), record('b', 0, 100), record('c', 0, 98)]
  t.same(await shown(t, records, { tolerance: 2, explain: 'chr1:98' }), ['a', 'chr1:100:+'])
})

t.test('either end of a full-length key finds its set', async (t) => {
  for (const flag of [0, 16]) {
    for (const explain of ['chr1:100', 'chr1:103']) {
      const lines = await shown(t, [record('a', flag, 100)], { fullLength: true, explain })
      t.same(lines, ['a', 'chr1:100:+__chr1:103:-'])
    }
  }
})

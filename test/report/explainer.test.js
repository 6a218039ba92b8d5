import t from 'tap'
import { dedupLines } from '../support/library.js'
import { HEADER, record, unmated } from '../support/sam.js'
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

t.test('of many templates in no set, the first are shown, and the others counted', async (t) => {
  const names = Array.from({ length: 45 }, (_, i) => `u${i}`)
  const records = [...names.map((name) => unmated(name, 65, 100)), record('lone', 0, 100)]
  const space = new Workspace(t)
  for (const tap of [{}, { 'sam-parse': space.path('tap') }]) {
    let text
    const options = { explain: 'chr1:100', onExplain: (answer) => (text = answer), tap }
    await dedupLines(space, [...HEADER, ...records], options)
    t.same(text.match(/^\w+(?=:)/gm), [...names.slice(0, 20), 'lone'])
    t.match(text, /\nand 25 later templates\n$/)
  }
})

import t from 'tap'
import { addCounts, takeCounts, Top } from '../../dist/src/util/counts.js'

const newCounts = () => ({
  total: 0,
  byKey: {},
  byName: new Map(),
  best: new Top(2, (a, b) => b - a),
})

t.test('counts add up under keys that only one thread has seen', async (t) => {
  const [main, worker] = [newCounts(), newCounts()]
  main.byKey.a = 1
  main.best.add(5)
  for (const round of [1, 2]) {
    Object.assign(worker.byKey, { a: 2, constructor: 3, nested: { seen: round, never: 0 } })
    worker.byName.set('chr1', 4)
    worker.best.add(4 * round)
    addCounts(main, structuredClone(takeCounts(worker)))
  }
  t.strictSame(Object.entries(main.byKey), [
    ['a', 5],
    ['constructor', 6],
    ['nested', { seen: 3, never: 0 }],
  ])
  t.strictSame([[...main.byName], main.best.items], [[['chr1', 8]], [8, 5]])
  t.equal(takeCounts(worker), undefined, 'nothing is counted twice')
})

import { deepStrictEqual as same } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { joinNearKeys } from '../../../dist/src/stages/pick-best/join-near-keys.js'
import { naiveTakers } from '../../support/ragged-ends.js'

/** Takes [first, second, size] for each key, in the order of their positions. */
function takersOf(keys, tolerance) {
  const [firsts, seconds, sizes] = [0, 1, 2].map((field) => keys.map((key) => key[field]))
  return [...joinNearKeys({ length: keys.length, firsts, seconds, sizes }, tolerance)]
}

t.test('sets never chain, and the largest goes first', (t) => {
  const inARow = (...sizes) => sizes.map((size, i) => [100 + 3 * i, 300, size])
  t.same(takersOf(inARow(1, 1, 1), 3), [0, 0, 2])
  t.same(takersOf(inARow(1, 2, 1), 3), [1, 1, 1])
  t.same(takersOf(inARow(2, 1, 3), 3), [0, 2, 2])
  t.same(takersOf(inARow(1, 2, 3), 2), [0, 1, 2])
  t.end()
})

t.test('the grid joins the sets that comparing all pairs does', (t) => {
  const key = fc.tuple(fc.nat(25), fc.nat(25), fc.constantFrom(1, 1, 1, 2, 2, 3, 50))
  const keys = fc.uniqueArray(key, {
    selector: ([a, b]) => `${a} ${b}`,
    maxLength: 150,
    size: 'max',
  })
  // Clips can put a position before the reference's start, or beyond 32 bits.
  const offsets = fc.constantFrom(-12, 1000, 2 ** 31 - 12, 2 ** 32 - 12)
  const holds = fc.property(keys, offsets, fc.nat(12), (unsorted, offset, tolerance) => {
    const sorted = unsorted
      .map(([first, second, size]) => [first + offset, second + offset, size])
      .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    const sets = sorted.map(([first, second, size]) => ({ positions: [first, second], size }))
    const takers = naiveTakers(sets, tolerance)
    same(
      takersOf(sorted, tolerance),
      sets.map((set) => sets.indexOf(takers.get(set))),
    )
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 20, numRuns: 150 }))
  t.end()
})

t.test('a panel with every position taken is cut into squares', (t) => {
  const side = 300
  const keys = Array.from({ length: side ** 2 }, (_, i) => [Math.floor(i / side), i % side, 1])
  for (const tolerance of [3, 149]) {
    t.equal(new Set(takersOf(keys, tolerance)).size, (side / (tolerance + 1)) ** 2)
  }
  t.end()
})

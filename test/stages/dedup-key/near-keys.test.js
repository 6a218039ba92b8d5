import { deepStrictEqual as same } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { KeyWindow } from '../../../dist/src/phases/group/key-window.js'
import { joinNearKeys } from '../../../dist/src/stages/pick-best/join-near-keys.js'
import { naiveTakers } from '../../support/ragged-ends.js'
import { seededRandom } from '../../support/random.js'

/** Takes [first, second, size] for each key, in the order of their positions. */
function takersOf(keys, tolerance) {
  const described = keys.map(([first, second, size]) => ({ first, second, size }))
  return [...joinNearKeys().takersOf(described, tolerance)]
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

function takersInWindow(keys, tolerance) {
  const takers = keys.map((_, i) => i)
  const window = new KeyWindow(joinNearKeys(), tolerance, 0, (key, taker) => {
    same(takers[key.major], key.major)
    takers[key.major] = taker.major
  })
  keys.forEach(([first, second, size], i) => {
    for (let copy = 0; copy < size; copy++) window.add(first, second, i, 0)
  })
  window.close()
  return takers
}

t.test('a window gives the result of deciding all keys at once', (t) => {
  const { below } = seededRandom(1)
  // Along a rising row of sizes, each key depends on the last one, however far away that is.
  const rising = (period) => Array.from({ length: 10_000 }, (_, i) => [3 * i, 0, 1 + (i % period)])
  const dense = Array.from({ length: 30_000 }, (_, i) => [
    i >> 3,
    2 * (i & 7) + below(2),
    1 + below(4),
  ])
  for (const keys of [rising(7), rising(30), rising(31), dense]) {
    t.doesNotThrow(() => same(takersInWindow(keys, 3), takersOf(keys, 3)))
  }
  t.end()
})

t.test('more keys than a window can hold are refused', (t) => {
  const keys = Array.from({ length: 110_000 }, (_, i) => [i >> 10, i & 1023, 1])
  t.throws(() => takersInWindow(keys, 1000), /more than 75,000 distinct keys[^]*Raise --memory/)
  t.end()
})

import { deepStrictEqual as same } from 'node:assert'
import { tmpdir } from 'node:os'
import fc from 'fast-check'
import t from 'tap'
import { Budget } from '../../dist/src/spill/budget.js'
import { Sorter } from '../../dist/src/spill/sorter.js'
import { Spool } from '../../dist/src/spill/spool.js'
import { COMPRESSED, PLAIN } from '../../dist/src/spill/storage.js'
import { TempFile } from '../../dist/src/spill/temp-file.js'

const key = fc.oneof(fc.nat(3), fc.nat(), fc.maxSafeNat())
const long = { arbitrary: fc.constant('x,'.repeat(40_000)), weight: 1 }
const short = { arbitrary: fc.oneof(fc.string(), fc.constant('x'.repeat(300))), weight: 300 }
const payload = fc.oneof(short, long)
const rows = fc.array(fc.tuple(key, key, payload), {
  maxLength: 400,
  size: 'max',
})

/** Its files start just short of 2^32. They are sparse, so that takes no room. */
function budgetOf(bytes) {
  return new Budget(bytes, () => Object.assign(new TempFile(tmpdir()), { end: 2 ** 32 - 100 }))
}

function roundTrip(store, given) {
  for (const [major, minor, text] of given) store.add(major, minor, text.length).setText(0, text)
  const read = []
  for (const reader = store.read(); reader.next();) {
    read.push([reader.major, reader.minor, reader.text(0)])
  }
  return read
}

t.test('a sorter is a stable sort and a spool a list, in any memory and at any offset', (t) => {
  const memory = fc.constantFrom(100, 2000, 40_000, 1e7)
  const holds = fc.property(
    rows,
    memory,
    fc.constantFrom(PLAIN, COMPRESSED),
    (given, bytes, storage) => {
      const sorter = new Sorter(budgetOf(bytes), storage)
      const spool = new Spool(budgetOf(bytes), storage)
      same(
        roundTrip(sorter, given),
        given.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]),
      )
      same(roundTrip(spool, given), given)
      sorter.clear()
      spool.close()
    },
  )
  t.doesNotThrow(() => fc.assert(holds, { seed: 8, numRuns: 120 }))
  t.end()
})

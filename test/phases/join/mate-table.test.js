import t from 'tap'
import { MateTable } from '../../../dist/src/phases/join/mate-table.js'
import { Fingerprint } from '../../../dist/src/util/fingerprint.js'
import { seededRandom } from '../../support/random.js'

const random = seededRandom(Number(process.env.FUZZ_SEED ?? 1))
const [READ_1, READ_2] = [0x40, 0x80]

/** Keys that share their low bits share a bucket. */
const KEYS = [
  [5, 0, 0],
  [5, 1, 0],
  [5, 0, 1],
  [5 + 2 ** 18, 0, 0],
  [5 - 2 ** 31, 0, 0],
  [6, 0, 0],
].map((words) => new Fingerprint().set(...words))

t.test('a record meets the earliest waiting mate of its key, whatever shares its bucket', (t) => {
  const table = new MateTable()
  const [found, expected] = [[], []]
  for (let round = 0; round < 200; round++) {
    const waiting = []
    for (let left = random.below(40); left > 0; left--) {
      const record = {
        key: random.pick(KEYS),
        flag: random.pick([READ_1, READ_2]),
        text: `r${left}`,
      }
      const at = waiting.findIndex(({ key, flag }) => key === record.key && flag !== record.flag)
      expected.push(at < 0 ? void waiting.push(record) : waiting.splice(at, 1)[0].text)
      found.push(table.meet(record.key, record.flag, record.text))
      expected.push(KEYS.map((key) => waiting.some((other) => other.key === key)).join())
      found.push(KEYS.map((key) => table.has(key)).join())
    }
    const rest = []
    table.empty((text, key) => rest.push({ text, key }))
    for (const key of KEYS) {
      const textsIn = (records) =>
        records
          .filter((record) => key.equals(record.key))
          .map(({ text }) => text)
          .join()
      expected.push(textsIn(waiting))
      found.push(textsIn(rest))
    }
  }
  t.same(found, expected)
  t.end()
})

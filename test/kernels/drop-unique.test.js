import t from 'tap'
import { startTask } from '../../dist/src/kernels/binding/wasm.js'
import { Arena } from '../../dist/src/spill/arena.js'
import { ListReader } from '../../dist/src/spill/spill-row.js'
import { seededRandom } from '../support/random.js'

const random = seededRandom(Number(process.env.FUZZ_SEED ?? 1))

function rowsAfterDropping(rows) {
  const arena = new Arena(Infinity, 0)
  for (const { major, text } of rows) arena.add(major, 0, text.length).setText(0, text)
  const wasm = startTask()
  const [at, out] = [wasm.copyIn(arena.rows), wasm.allocate(arena.used)]
  const kept = []
  const reader = new ListReader(wasm.page.range(out, wasm.kernels.dropUnique(at, arena.used, out)))
  while (reader.next()) kept.push({ major: reader.major, text: reader.text(0) })
  return kept
}

t.test('rows that share a key all stay, in order, and nearly all others go', (t) => {
  const keys = Array.from(
    { length: 6000 },
    () => random.below(2 ** 24) * 2 ** 24 + random.below(2 ** 24),
  )
  const rows = keys.map((_, i) => ({ major: random.pick(keys), text: `${i}` }))
  const counts = new Map()
  for (const { major } of rows) counts.set(major, (counts.get(major) ?? 0) + 1)
  const isShared = ({ major }) => counts.get(major) > 1

  const kept = rowsAfterDropping(rows)
  t.same(kept.filter(isShared), rows.filter(isShared))
  t.ok(kept.filter((row) => !isShared(row)).length < rows.length / 100)
  t.end()
})

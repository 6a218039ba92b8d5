import t from 'tap'
import { Labels } from '../../dist/src/engine/second-pass/tag-values.js'
import { Label } from '../../dist/src/kernels/binding/abi.js'
import { Budget } from '../../dist/src/spill/budget.js'
import { TempFile } from '../../dist/src/spill/temp-file.js'
import { seededRandom } from '../support/random.js'

const COUNT = 20_000
const FIRST = 2 ** 32 - 100

for (const bytes of [1e8, 1e5]) {
  t.test(`followers take the MI of their lead, within ${bytes} bytes`, (t) => {
    const random = seededRandom(bytes)
    const folder = t.testdir()
    const labels = new Labels(new Budget(bytes, () => new TempFile(folder)))
    const expected = Array.from({ length: COUNT }, (_, i) => ({ molecule: FIRST + i, strand: 0 }))
    // Even records lead, and odd ones may follow.
    for (let turn = 0; turn < COUNT / 2; turn++) {
      const lead = 2 * random.below(COUNT / 2)
      const [molecule, strand] = [2 ** 40 + turn, random.pick(['A', 'B', undefined])]
      labels.add(FIRST + lead, { setSize: 1, setId: undefined, molecule, strand })
      expected[lead] = { molecule, strand: strand?.charCodeAt(0) ?? 0 }
    }
    for (let follower = 1; follower < COUNT; follower += 4) {
      const lead = 2 * random.below(COUNT / 2)
      labels.follow(FIRST + follower, FIRST + lead)
      expected[follower] = expected[lead]
    }
    labels.close()
    const next = labels.read()
    const all = Buffer.concat([next(FIRST, 777), next(FIRST + 777, COUNT - 777)])
    const found = expected.map((_, i) => ({
      molecule: all.readDoubleLE(i * Label.Bytes + Label.Molecule),
      strand: all[i * Label.Bytes + Label.Strand],
    }))
    t.ok(JSON.stringify(found) === JSON.stringify(expected))
    t.end()
  })
}

import t from 'tap'
import { forecastOf } from '../../../dist/src/report/duplication/forecast.js'
import { seededRandom } from '../../support/random.js'
import { AMPLIFICATIONS, poisson } from '../../support/simulated-library.js'

const at = (sizes, wanted) =>
  forecastOf(sizes).find(({ multiple }) => multiple === wanted)?.molecules

for (const [name, amplify] of Object.entries(AMPLIFICATIONS)) {
  // No gamma distribution fits two distinct classes of molecules, and the manual says so.
  const limit = name === 'two classes' ? 10 : 5
  t.test(`the forecast is within ${limit}% where amplification is ${name}`, async (t) => {
    for (const depth of [0.1, 0.5, 3]) {
      const random = seededRandom(7)
      const rates = Array.from({ length: 50_000 }, () => depth * amplify(random))
      const sizes = {}
      for (const copies of rates.map((rate) => poisson(random, rate))) {
        if (copies > 0) sizes[copies] = (sizes[copies] ?? 0) + 1
      }
      for (const multiple of [0.5, 2, 5]) {
        const truth = rates.reduce((sum, rate) => sum + 1 - Math.exp(-multiple * rate), 0)
        const error = at(sizes, multiple) / truth - 1
        t.ok(
          Math.abs(error) < limit / 100,
          `depth ${depth}, ${multiple}x: ${(100 * error).toFixed(1)}%`,
        )
      }
    }
  })
}

t.test('up to the present depth it is the expected yield of a subsample', async (t) => {
  t.equal(at({ 1: 100, 2: 8, 3: 8 }, 0.5), 50 + 6 + 7)
  t.equal(at({ 1: 100, 2: 8, 3: 8 }, 1), 116)
})

t.test('it stops at the present depth where few sets have copies', async (t) => {
  for (const sizes of [{}, { 1: 1e6 }, { 1: 1000, 2: 5, 9000: 1 }]) {
    t.equal(forecastOf(sizes).at(-1).multiple, 1)
  }
})

t.test('it never falls, and never rises faster than the molecules seen once allow', async (t) => {
  const counts = [0, 1, 30, 40, 60, 1e6]
  const wrong = counts
    .flatMap((f1) => counts.flatMap((f2) => counts.map((f3) => ({ 1: f1, 2: f2, 3: f3, 9: 50 }))))
    .filter((sizes) => {
      const [today, twice, tenfold] = [1, 2, 10].map((multiple) => at(sizes, multiple))
      return !(today <= twice && twice <= tenfold && tenfold <= today + 9 * sizes[1])
    })
  t.same(wrong, [])
})

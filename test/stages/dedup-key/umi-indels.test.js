import { deepStrictEqual as same } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { UmiTable } from '../../../dist/src/phases/group/umi-table.js'
import { clusterUmis } from '../../../dist/src/stages/pick-best/umi-clusters.js'
import { dedupLines } from '../../support/library.js'
import { naiveMolecules } from '../../support/molecules.js'
import { randomText, withErrors } from '../../support/ragged-ends.js'
import { seededRandom } from '../../support/random.js'
import { HEADER, namesOf, record } from '../../support/sam.js'
import { Workspace } from '../../support/workspace.js'

const readsWith = (umis) => [
  ...HEADER,
  ...umis.map((umi, i) => record(`r${i}`, 0, 100, { tags: [`RX:Z:${umi}`] })),
]

t.test('the tries give the molecules of comparing all pairs', (t) => {
  // Length, letters, templates, and the highest distance.
  const shapes = fc.constantFrom(
    [2, 'ACGT', 12, 3],
    [6, 'ACGT', 80, 2],
    [10, 'AC', 60, 3],
    [12, 'ACGTN', 40, 5],
    [24, 'ACGT', 20, 8],
    [45, 'ACGT', 8, 15],
  )
  const methods = fc.constantFrom('directional', 'cluster')
  const holds = fc.property(fc.nat(), shapes, methods, (seed, shape, method) => {
    const [length, letters, size, highest] = shape
    const random = seededRandom(seed)
    const clustering = { method, distance: random.below(highest + 1), hasIndels: true }
    const umis = []
    while (umis.length < size) {
      const isNew = umis.length === 0 || random() < 0.3
      const rate = random.pick([0, 1, 1.3]) * (clustering.distance / length)
      const umi = isNew ? randomText(random, length, letters) : random.pick(umis)
      umis.push(withErrors(random, umi, rate, letters) || 'A')
    }
    const table = new UmiTable()
    for (const umi of umis) table.add(umi)
    const { firsts } = clusterUmis(table, clustering)
    same(
      new Map(Array.from(firsts, (first, id) => [table.text(id), table.text(first)])),
      naiveMolecules(umis, clustering).starts,
    )
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 12, numRuns: 200 }))
  t.end()
})

t.test('a UMI that lost or gained a base joins its molecule', async (t) => {
  const space = new Workspace(t)
  const longest = 'ACG'.repeat(85)
  const umis = [
    'ACGTACGT',
    'ACGTACGT',
    'CGTACGT',
    'ACGTAACGT',
    'GTACGTAC',
    longest,
    longest.slice(1),
  ]
  const kept = async (options) =>
    namesOf((await dedupLines(space, readsWith(umis), { umi: 'RX', ...options })).lines)
  t.same(await kept({}), ['r0', 'r2', 'r3', 'r4', 'r5', 'r6'])
  t.same(await kept({ umiIndels: true }), ['r0', 'r4', 'r5'])
  t.same(await kept({ umiIndels: true, umiDistance: 15 }), ['r0', 'r5'])
})

t.test('--umi-indels is refused beyond its limits', async (t) => {
  const space = new Workspace(t)
  const run = (umis, options) => dedupLines(space, readsWith(umis), { umiIndels: true, ...options })
  await t.rejects(run(['A'], {}), /needs.*umi/)
  await t.rejects(run(['A'], { umi: 'RX', umiDistance: 16 }), /at most 15/)
  const many = Array.from({ length: 10_001 }, (_, i) => `${i}`)
  await t.rejects(run(many, { umi: 'RX', umiDistance: 6 }), /more than 10,000 distinct UMIs/)
})

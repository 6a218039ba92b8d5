import { deepStrictEqual as same } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { chainLines, dedupLines } from '../../support/library.js'
import { parseSam } from '../../support/model.js'
import { seededRandom } from '../../support/random.js'
import { HEADER, namesOf, pair, record, recordsOf } from '../../support/sam.js'
import { Workspace } from '../../support/workspace.js'

const TAGGING = { mark: true, tagDuplicates: true }

/** Every pair of points is compared. */
function countClusters(points, distance) {
  let clusters = []
  for (const a of points) {
    const isNear = (b) =>
      a.tile === b.tile &&
      a.group === b.group &&
      a.isFlipped === b.isFlipped &&
      Math.abs(a.x - b.x) <= distance &&
      Math.abs(a.y - b.y) <= distance
    const linked = clusters.filter((cluster) => cluster.some(isNear))
    clusters = [...clusters.filter((cluster) => !linked.includes(cluster)), [a, ...linked.flat()]]
  }
  return clusters.length
}

t.test('all but one of each linked cluster are optical', async (t) => {
  const space = new Workspace(t)
  const mostly = (usual, other) => fc.constantFrom(usual, usual, usual, usual, other)
  const point = fc.record({
    x: fc.nat(30),
    y: fc.nat(30),
    tile: mostly(1, 2),
    group: mostly('a', 'b'),
    isFlipped: mostly(false, true),
  })
  const holds = fc.asyncProperty(
    fc.array(point, { minLength: 1, maxLength: 150, size: 'max' }),
    fc.integer({ min: 1, max: 9 }),
    async (points, distance) => {
      const records = points.flatMap(({ x, y, tile, group, isFlipped }, i) =>
        pair(`M${i}:1:FC:1:${tile}:${x}:${y}`, {
          flags: isFlipped ? [163, 83] : [99, 147],
          tags: [`RG:Z:${group}`],
        }),
      )
      const { stats, lines } = await dedupLines(space, records, {
        ...TAGGING,
        opticalDistance: distance,
      })
      same(stats.opticalDuplicatePairs, points.length - countClusters(points, distance))
      same(namesOf(lines, ({ tag }) => tag('DT') === 'SQ').length, stats.opticalDuplicatePairs)
    },
  )
  await t.resolves(fc.assert(holds, { seed: 5, numRuns: 300 }))
})

t.test('names', async (t) => {
  const space = new Workspace(t)
  const cases = [
    ['Illumina', 'A1:5:FC:1:1101:10:10', 'A1:5:FC:1:1101:110:110', 1],
    ['a step too far', 'A1:5:FC:1:1101:10:10', 'A1:5:FC:1:1101:111:10', 0],
    ['older Illumina', 'HWI:6:73:941:1973#0', 'HWI:6:73:950:1980#0', 1],
    ['Element', 'AV2339:run-1:2227:1:10102:0350:0031', 'AV2339:run-1:2227:1:10102:0360:0040', 1],
    [
      'a UMI as the eighth field',
      'A1:5:FC:1:1101:10:10:ACGT+TT',
      'A1:5:FC:1:1101:20:20:GGGG+TT',
      1,
    ],
    ['65,536 apart', 'A1:5:FC:1:1101:10:10', 'A1:5:FC:1:1101:10:65546', 0],
    ['across 32,768', 'A1:5:FC:1:1101:10:32760', 'A1:5:FC:1:1101:10:32770', 1],
    ['SRA', 'SRR1.1', 'SRR1.2', 0, 1],
    ['MGI', 'V300012345L1C001R0010000001', 'V300012345L1C001R0010000002', 0, 1],
  ]
  for (const [title, a, b, optical, warnings = 0] of cases) {
    const said = []
    const { stats } = await dedupLines(space, [...pair(a), ...pair(b)], {
      ...TAGGING,
      onWarning: (text) => said.push(text),
    })
    t.same(
      [stats.duplicatePairs, stats.opticalDuplicatePairs, said.length],
      [1, optical, warnings],
      title,
    )
  }
  const off = await dedupLines(space, [...pair(cases[0][1]), ...pair(cases[0][2])], {
    ...TAGGING,
    opticalDistance: 0,
  })
  t.match(off.lines[2], /DT:Z:LB/, 'a distance of 0 turns it off')
})

t.test('a set too large for comparing all pairs, and for memory', async (t) => {
  const side = 400
  // Rows of points one step apart, with the rows two steps apart.
  const records = Array.from({ length: side ** 2 }, (_, i) =>
    pair(`M:1:FC:1:7:${100 * (i % side)}:${200 * Math.floor(i / side)}`),
  ).flat()
  const { stats } = await dedupLines(new Workspace(t), records, {
    opticalDistance: 100,
    memory: '4M',
  })
  t.equal(stats.opticalDuplicatePairs, side * (side - 1))
})

t.test('tags replace stale ones, and give the same sets in any order', async (t) => {
  const space = new Workspace(t)
  const stale = { tags: ['DT:Z:SQ', 'NM:i:0', 'DS:i:9', 'DI:i:9'] }
  const records = [
    ...pair('a', { ...stale, qual: '5555' }),
    ...pair('b', stale),
    ...pair('c', { ...stale, at: 500 }),
    ...[1, 2, 3].flatMap((n) => pair(`d${n}`, { at: 900, qual: `III${n}` })),
    record('a', 2113, 5000),
    record('lone', 0, 500),
  ]
  const { lines } = await dedupLines(space, [...HEADER, ...records], TAGGING)
  t.same(
    recordsOf(lines).map((line) => line.split('\t').slice(11).join(' ')),
    [
      ...Array(2).fill('NM:i:0 DT:Z:LB DS:i:2 DI:i:2'),
      ...Array(2).fill('NM:i:0 DS:i:2 DI:i:2'),
      ...Array(2).fill('NM:i:0'),
      ...Array(4).fill('DT:Z:LB DS:i:3 DI:i:10'),
      ...Array(2).fill('DS:i:3 DI:i:10'),
      ...Array(2).fill('DT:Z:LB'),
    ],
  )
  t.same(await chainLines(space, [...HEADER, ...records], TAGGING), lines)
  const viaBam = await space.lines(
    'sam-parse in.sam | sam-write --no-pg -O bam | sam-dedup --mark --tag-duplicates --no-pg -O bam | sam-parse | sam-write --no-pg',
  )
  t.same(viaBam, lines)

  const shuffled = (await dedupLines(space, seededRandom(3).shuffled(records), TAGGING)).lines
  const ids = new Set(shuffled.map((line) => parseSam(line).tag('DI')).filter(Boolean))
  t.same(Array.from(ids, (id) => namesOf(shuffled, ({ tag }) => tag('DI') === id).join()).sort(), [
    'a,b',
    'd1,d2,d3',
  ])
})

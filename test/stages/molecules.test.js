import { deepStrictEqual as same } from 'node:assert'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { pickBest } from 'sam-dedup'
import t from 'tap'
import { UmiTable } from '../../dist/src/phases/group/umi-table.js'
import { clusterUmis } from '../../dist/src/stages/pick-best/umi-clusters.js'
import { ROOT } from '../support/commands.js'
import { chainLines, dedupLines, QUIET, through } from '../support/library.js'
import { expectedLines, parseSam, verdictsOf } from '../support/model.js'
import { naiveMolecules } from '../support/molecules.js'
import { seededRandom } from '../support/random.js'
import { HEADER, namesOf, pair, record, recordsOf } from '../support/sam.js'
import { linesOf, Workspace } from '../support/workspace.js'

const caseOf = (name) => linesOf(readFileSync(join(ROOT, `test/cases/${name}.sam`), 'utf8'))
const methods = fc.constantFrom('directional', 'cluster')

t.test('every way of finding neighbours gives the molecules of comparing all pairs', (t) => {
  const table = new UmiTable()
  // Few UMIs are compared, sparse ones are indexed by their pieces, and dense ones looked up.
  const shapes = fc.constantFrom(
    [3, 'ACGT', 6],
    [10, 'ACGTN', 150],
    [4, 'ACGT', 400],
    [9, 'AC', 400],
    [1, 'ACGT-Nacgtn', 30],
  )
  const holds = fc.property(
    fc.nat(),
    shapes,
    methods,
    fc.nat(3),
    (seed, [length, letters, size], method, distance) => {
      const random = seededRandom(seed)
      const umis = []
      while (umis.length < size) {
        const fresh = Array.from({ length: length + Number(random() < 0.1) }, () =>
          random.pick(letters),
        )
        const copied = umis.length > 0 && random() < 0.6 && [...random.pick(umis)]
        umis.push(
          (copied
            ? copied.map((letter) => (random() < 0.1 ? random.pick(letters) : letter))
            : fresh
          ).join(''),
        )
      }
      table.clear()
      for (const umi of umis) table.add(umi)
      const starts = Array.from(clusterUmis(table, { method, distance }).firsts, (first, id) => [
        table.text(id),
        table.text(first),
      ])
      same(new Map(starts), naiveMolecules(umis, { method, distance }).starts)
    },
  )
  t.doesNotThrow(() => fc.assert(holds, { seed: 12, numRuns: 200 }))
  t.end()
})

const KINDS = [
  [0x41, 0x81],
  [0x41, 0x81],
  [0x41, 0x81, 0x841],
  [0],
  [0],
  [0x49, 0x85],
  [0x89, 0x45],
  [0x41],
  [0x4d, 0x8d],
]

/** Few places, letters and qualities, so that sets, neighbours and ties are common. */
function randomFile(seed, count) {
  const random = seededRandom(seed)
  const half = () => random.pick('AAC') + random.pick('AAAN')
  const records = Array.from({ length: count }, (_, i) => {
    const tags = [`RX:Z:${half()}-${half()}`, `CB:Z:${random.pick('xxy-')}`].filter(
      () => random() < 0.93,
    )
    return random.pick(KINDS).map((flag) => {
      const bits = random.pick([0, 0, 0, 0, 0, 0x10, 0x200])
      return record(`r${i}`, flag | bits, random.pick([1, 1, 1, 9]), {
        qual: random.pick(['IIII', 'III5']),
        tags,
      })
    })
  })
  return [...HEADER, ...random.shuffled(records.flat())]
}

t.test('sam-dedup and the stages agree with the model, in any order and any memory', async (t) => {
  const space = new Workspace(t)
  const choices = fc.record({
    method: methods,
    distance: fc.nat(2),
    isDuplex: fc.boolean(),
    ignorePosition: fc.boolean(),
    memory: fc.constantFrom('128K', '512M'),
  })
  const holds = fc.asyncProperty(
    fc.nat(),
    fc.constantFrom(5, 40, 40, 250),
    choices,
    async (seed, count, { memory, ...chosen }) => {
      const lines = randomFile(seed, count)
      const keyOf = ({ tag }) => (tag('CB') === '-' ? undefined : tag('CB'))
      const model = { ...chosen, umiOf: ({ tag }) => tag('RX'), keyOf }
      const options = {
        ...{
          mark: true,
          memory,
          tagMolecules: true,
          key: 'tag,name=CB,missing=keep',
          ignorePosition: chosen.ignorePosition,
        },
        ...{
          umi: `RX,duplex=${chosen.isDuplex}`,
          umiMethod: chosen.method,
          umiDistance: chosen.distance,
        },
      }
      const { lines: written, stats } = await dedupLines(space, lines, options)
      same(
        written.map((line) => line.replace(/\tMI:Z:.*/, '')),
        expectedLines(lines, { mark: true, ...model }),
      )
      const { molecules, counts } = verdictsOf(lines, undefined, model)
      same({ ...stats, ...counts }, stats)

      const ids = recordsOf(written).map((line) => parseInt(parseSam(line).tag('MI')))
      const losers = molecules.flatMap(({ indexes, lostTo }) => (lostTo.length > 0 ? indexes : []))
      for (const { indexes, lostTo } of molecules) {
        const id = ids[indexes[0]]
        const sharers = [...ids.keys()].filter((i) => ids[i] === id)
        if (lostTo.length === 0) {
          same(
            sharers.filter((i) => !losers.includes(i)),
            indexes.toSorted((a, b) => a - b),
          )
        } else {
          same(sharers.filter((i) => indexes.includes(i)).length, indexes.length)
          same(
            lostTo.map((i) => ids[i]).find((other) => other === id),
            id,
          )
        }
      }
      same(await chainLines(space, lines, options), written)
    },
  )
  await t.resolves(fc.assert(holds, { seed: 13, numRuns: 15 }))
})

t.test('MI tells the strands of a duplex molecule apart', async (t) => {
  const { lines } = await dedupLines(new Workspace(t), caseOf('duplex'), {
    mark: true,
    umi: 'RX,duplex=true',
    tagMolecules: true,
  })
  t.same(
    recordsOf(lines).map((line) => parseSam(line).tag('MI')),
    ['0/A', '0/A', '0/B', '0/B', '4/A', '4/A'],
  )
})

t.test('MI is equal within a molecule that has several optical clusters', async (t) => {
  const records = ['AAAA', 'AAAA', 'GGGG'].map((umi, tile) =>
    record(`M:1:${tile}:1:1`, 0, 100, { tags: [`RX:Z:${umi}`] }),
  )
  const options = { umi: 'RX', onlyOptical: true, tagMolecules: true }
  const { lines } = await dedupLines(new Workspace(t), records, options)
  t.same(
    recordsOf(lines).map((line) => parseSam(line).tag('MI')),
    ['0', '0', '2'],
  )
})

t.test('a umi of "" or "-" on a line is none', async (t) => {
  const records = ['a', 'b'].map((name) => record(name, 0, 100, { tags: ['RX:Z:A'] }))
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...records] })
  await space.run('sam-dedup in.sam --umi RX --tap dedup-key=keyed')
  for (const [umi, duplicates] of [
    ['C', 1],
    ['', 0],
    ['-', 0],
  ]) {
    space.write('edited', space.read('keyed').replaceAll('"umi":"A"', `"umi":"${umi}"`))
    await space.run('pick-best edited --stats stats')
    t.has(JSON.parse(space.read('stats')), { missingUmi: duplicates ? 0 : 2, sets: duplicates })
  }
})

t.test('the reports count by molecule', async (t) => {
  const pairs = ['AAAA', 'AAAA', 'AAAT', 'GGGG'].flatMap((umi, i) =>
    pair(`M:1:1:${1000 * i}:1`, { tags: [`RX:Z:${umi}`] }),
  )
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...pairs, ...pair('M:1:2:1:1')] })
  const { stderr } = await space.run('sam-dedup in.sam --umi RX --stats stats --metrics metrics')
  t.has(JSON.parse(space.read('stats')), {
    duplicatePairs: 2,
    molecules: 2,
    correctedUmis: 1,
    missingUmi: 1,
    sets: 1,
    setSizes: { 1: 2, 3: 1 },
  })
  t.match(space.read('metrics'), '\nUnknown Library\t0\t5\t0\t0\t0\t2\t0\t0.4\t')
  t.match(
    stderr,
    /warning: 1 template with no UMI[^]*2 molecules, 1 UMI corrected, 1 template with no UMI/,
  )
})

t.test('--explain shows which UMI joined which', async (t) => {
  const space = new Workspace(t, { 'in.sam': caseOf('error-of-an-error') })
  t.match(
    await space.out('sam-dedup in.sam --umi RX --explain r1'),
    /AAAA, count 4, starts a molecule\n.*AAAT, count 2, joined AAAA\n.*AATT, count 1, joined AAAT\n[^]*lost to r7, because AAAA is the commoner UMI, by 4 to 1\n +decided +by UMI count/,
  )
})

t.test(
  'a umi that a filter wrote counts, and a line without one is then no duplicate',
  async (t) => {
    const read = {
      flag: 0,
      rname: 'c',
      pos: 1,
      cigar: '1M',
      end: 1,
      fivePrime: 1,
      strand: '+',
      totalQuality: 0,
    }
    const lines = ['ééA', 'ééC', 'GGG', undefined, undefined].map((umi, i) => {
      return {
        type: 'template',
        umi,
        qname: `r${i}`,
        alignments: [{ ...read, qname: `r${i}` }],
        dedupKey: 'k',
      }
    })
    t.same(
      (await through(pickBest(QUIET), lines)).map(({ qname }) => qname),
      ['r0', 'r2', 'r3', 'r4'],
    )
  },
)

t.test('bad input and usage each get one error, and no output', async (t) => {
  const space = new Workspace(t, {
    'in.sam': [record('r', 0, 1, { tags: [`RX:Z:${'A'.repeat(256)}`] })],
  })
  const refuses = (options, ...rest) =>
    space.refuses(`sam-dedup in.sam -o out.sam ${options}`, ...rest)
  await refuses('--umi RX', /read "r": its UMI.*limit of 255 letters/)
  await refuses('--umi RX,duplex=true', /halves/)
  await refuses(`--umi 'name,pattern=('`, /pattern/, 2)
  await refuses('--only-optical --optical-distance 0', /contradict/, 2)
  for (const option of [
    '--umi-distance 2',
    '--umi-method cluster',
    '--tag-molecules',
    '--ignore-position',
  ]) {
    await refuses(option, /--umi/, 2)
  }
  t.same(space.list(), ['in.sam'])
  await t.rejects(chainLines(space, pair('a'), { umiDistance: 1 }), /no line had a umi/)
})

t.test('a set may have any number of members, but its distinct UMIs must fit', async (t) => {
  const space = new Workspace(t)
  const reads = (umiOf) =>
    Array.from({ length: 20_000 }, (_, i) => record(`r${i}`, 0, 1, { tags: [`RX:Z:${umiOf(i)}`] }))
  const options = { umi: 'RX', memory: '256K' }
  const { lines } = await dedupLines(
    space,
    reads((i) => `${i % 3}`.repeat(4)),
    options,
  )
  t.same(namesOf(lines), ['r0', 'r1', 'r2'])
  await t.rejects(dedupLines(space, reads(String), options), /distinct UMIs[^]*Raise --memory/)
})

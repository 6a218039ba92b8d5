import { deepStrictEqual as same } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { chainLines, dedupLines } from '../support/library.js'
import { expectedLines, parseSam, verdictsOf } from '../support/model.js'
import { seededRandom } from '../support/random.js'
import { HEADER, isFlagged, record, recordsOf } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 20)
const GROUPS = ['@RG\tID:a\tLB:one', '@RG\tID:b\tLB:one', '@RG\tID:c\tLB:two', '@RG\tID:d']

// Few places and few qualities, so that sets and ties are common.
const read = fc.record({
  pos: fc.constantFrom(1, 2, 3),
  rname: fc.constantFrom('chr1', 'chr1', 'chr2'),
  cigar: fc.constantFrom('4M', '4M', '1S3M', '2H1S2M1S', '1M1I1M1D1M', '1=1N1X2S1H'),
  qual: fc.constantFrom('IIII', 'III5', '*'),
  bits: fc.constantFrom(0, 0, 0, 0x10, 0x10, 0x10, 0x200, 0x400, 0x410),
})

/** The flags of the records of each kind of template. */
const KINDS = [
  [0x41, 0x81],
  [0x41, 0x81],
  [0x41, 0x81],
  [0],
  [0x49, 0x85],
  [0x41],
  [0x4d, 0x8d],
  [0x49],
  [],
  [0x41, 0xc1, 0x81],
]

const template = fc.record({
  flags: fc.constantFrom(...KINDS),
  followers: fc.array(fc.constantFrom(0x141, 0x881), { maxLength: 2 }),
  reads: fc.array(read, { minLength: 5, maxLength: 5 }),
  group: fc.constantFrom('a', 'a', 'b', 'c', 'd', 'undeclared', undefined),
  hasSuffix: fc.boolean(),
  pointsAtMate: fc.boolean(),
})

function recordsFor({ flags, followers, reads, group, hasSuffix, pointsAtMate }, name) {
  return [...flags, ...followers].map((flag, i) => {
    const suffix = hasSuffix && flag & 1 ? `/${flag & 0x40 ? 1 : 2}` : ''
    const mate = pointsAtMate && reads[i === 0 ? flags.length - 1 : 0]
    return record(name + suffix, flag | reads[i].bits, reads[i].pos, {
      ...reads[i],
      ...(mate && { rnext: mate.rname === reads[i].rname ? '=' : mate.rname, pnext: mate.pos }),
      tags: group ? [`RG:Z:${group}`] : [],
    })
  })
}

/** With fewer names than templates, primaries repeat. */
const files = (names) =>
  fc
    .tuple(fc.array(template, { maxLength: 40, size: 'max' }), fc.nat())
    .map(([templates, seed]) => {
      const records = templates.flatMap((one, i) => recordsFor(one, `r${i % names}`))
      return [...HEADER, ...GROUPS, ...seededRandom(seed).shuffled(records)]
    })

function property(title, inputs, check) {
  t.test(title, async (t) => {
    const space = new Workspace(t)
    const holds = fc.asyncProperty(inputs, (lines) => check(space, lines))
    await t.resolves(fc.assert(holds, { seed: 20, numRuns: ROUNDS }))
  })
}

property('marking and removing agree with the model', files(25), async (space, lines) => {
  for (const mark of [true, false]) {
    const { lines: written, stats } = await dedupLines(space, lines, { mark })
    same(written, expectedLines(lines, { mark }))
    same({ ...stats, ...verdictsOf(lines).counts }, stats)
  }
})

property('the stages one by one agree with the model', files(25), async (space, lines) => {
  same(await chainLines(space, lines, { mark: true }), expectedLines(lines, { mark: true }))
})

property(
  'dropping leaves out the unpaired, which then beat nobody',
  files(Infinity),
  async (space, lines) => {
    const { unpaired } = verdictsOf(lines)
    const paired = [...HEADER, ...GROUPS, ...recordsOf(lines).filter((_, i) => !unpaired.has(i))]
    const { lines: written, stats } = await dedupLines(space, lines, { unpaired: 'drop' })
    same(written, expectedLines(paired))
    same(stats.droppedRecords, unpaired.size)
    same(await chainLines(space, lines, { unpaired: 'drop' }), written)
  },
)

property('the counts add up', files(25), async (space, lines) => {
  const { lines: written, stats } = await dedupLines(space, lines)
  const sets = Object.entries(stats.setSizes)
  same(stats.recordsWritten, recordsOf(written).length)
  same(stats.recordsWritten + stats.duplicateRecords, recordsOf(lines).length)
  same(
    sets.reduce((sum, [size, count]) => sum + size * count, 0),
    stats.pairs,
  )
  same(
    sets.reduce((sum, [, count]) => sum + count, 0),
    stats.pairs - stats.duplicatePairs,
  )
})

property('a second run changes nothing', files(Infinity), async (space, lines) => {
  for (const options of [{}, { mark: true, tagDuplicates: true }]) {
    const once = (await dedupLines(space, lines, options)).lines
    same((await dedupLines(space, once, options)).lines, once)
    same(await chainLines(space, once, options), once)
  }
})

property('shuffling changes no count of duplicates', files(Infinity), async (space, lines) => {
  const counts = async (records) => {
    const { stats, lines: written } = await dedupLines(space, [...HEADER, ...GROUPS, ...records], {
      mark: true,
    })
    const reads = recordsOf(written)
      .map(parseSam)
      .filter(({ flag }) => !(flag & 0x904) && (flag & 0xc0) !== 0xc0)
    return [
      stats.duplicatePairs,
      stats.duplicateLoneReads,
      stats.setSizes,
      reads.filter(isFlagged).length,
    ]
  }
  same(await counts(seededRandom(1).shuffled(recordsOf(lines))), await counts(recordsOf(lines)))
})

// --sort, against a plain model of its order. sort.test.js holds it to samtools sort.
import { gunzipSync } from 'node:zlib'
import { dedup } from 'sam-dedup'
import t from 'tap'
import { simulate } from '../../../bench/simulate.js'
import { chainLines, dedupLines, QUIET } from '../../../support/library.js'
import { expectedLines, isHeaderLine, parseSam } from '../../../support/model.js'
import { seededRandom } from '../../../support/random.js'
import { HEADER, record, recordsOf } from '../../../support/sam.js'
import { sameLines } from '../../../support/same-lines.js'
import { linesOf, Workspace } from '../../../support/workspace.js'

function inCoordinateOrder(lines) {
  const names = lines.flatMap((line) => /^@SQ\tSN:(\S+)/.exec(line)?.[1] ?? [])
  const keyed = recordsOf(lines).map((line) => {
    const { rname, pos, flag } = parseSam(line)
    const reference = rname === '*' || pos === 0 ? names.length : names.indexOf(rname)
    return { line, reference, pos, strand: flag & 16 }
  })
  keyed.sort((a, b) => a.reference - b.reference || a.pos - b.pos || a.strand - b.strand)
  return keyed.map(({ line }) => line)
}

/** Writes `lines` in a format with these options, and reads the file back. */
async function through(space, lines, extension, options) {
  const output = space.path(`sorted.${extension}`)
  await dedup({ ...QUIET, input: space.write('in.sam', lines), output, noPg: true, ...options })
  return linesOf(await space.out(`sam-parse ${output} | sam-write --no-pg`))
}

t.test('the records are the same in every format and under any budget', async (t) => {
  const lines = [...simulate({ records: 3000 })]
  const wanted = inCoordinateOrder(expectedLines(lines))
  const space = new Workspace(t)
  for (const [extension, memory] of [
    ['sam', '512M'],
    ['sam.gz', '64K'],
    ['bam', '512M'],
    ['bam', '64K'],
  ]) {
    const found = await through(space, lines, extension, { sort: true, memory })
    sameLines(t, recordsOf(found), wanted, `${extension}, ${memory}`)
  }
  const chained = await chainLines(space, lines)
  space.write('kept.sam', chained)
  const alone = await space.lines('sam-parse kept.sam | sam-write --sort --memory 64K')
  sameLines(t, recordsOf(alone), wanted, 'sam-write alone')
})

t.test('ties, unplaced records and positions past the end of a contig', async (t) => {
  const random = seededRandom(3)
  const records = Array.from({ length: 300 }, (_, i) => {
    const rname = random.pick(['short', 'chr1', 'chr2', '*'])
    const flag = random.pick([0, 16]) | (rname === '*' ? 4 : 256)
    return record(`r${i}`, flag, random.pick([1, 9, 10, 11, 12, 2 ** 31 - 9]), { rname })
  })
  const lines = ['@SQ\tSN:short\tLN:10', ...HEADER, ...records]
  const space = new Workspace(t)
  for (const extension of ['sam', 'bam']) {
    const found = await through(space, lines, extension, { sort: true })
    sameLines(t, recordsOf(found), inCoordinateOrder(lines), extension)
  }
})

t.test(
  'records in coordinate order keep their order, with reverse before forward too',
  async (t) => {
    const records = [record('a', 16, 5), record('b', 0, 5), record('c', 0, 9)]
    const space = new Workspace(t, { 'kept.sam': [...HEADER, ...records] })
    const sorted = async (lines) =>
      recordsOf((await dedupLines(space, lines, { sort: true })).lines)
    t.same(await sorted([...HEADER, ...records]), records)
    t.same(recordsOf(await space.lines('sam-parse kept.sam | sam-write --sort')), records)
    const removed = record('copy', 0, 5, { qual: '####' })
    t.same(
      await sorted([...HEADER, ...records, removed]),
      records,
      'a removed record does not count',
    )
  },
)

t.test('sorted BAM keeps its compressed blocks', async (t) => {
  const lines = [...simulate({ records: 2000 })]
  const header = ['@HD\tVN:1.6\tSO:coordinate', ...lines.filter(isHeaderLine).slice(1)]
  const space = new Workspace(t, { 'in.sam': [...header, ...inCoordinateOrder(lines)] })
  const files = { ...QUIET, noPg: true, mark: true }
  const write = async (input, output, options) => {
    await dedup({ ...files, input: space.path(input), output: space.path(output), ...options })
    return space.bytes(output)
  }
  await write('in.sam', 'in.bam', { level: 9 })
  const [plain, sorted] = [
    await write('in.bam', 'a.bam'),
    await write('in.bam', 'b.bam', { sort: true }),
  ]
  t.equal(sorted.compare(plain), 0)
  const afresh = await write('in.sam', 'c.bam', { sort: true })
  t.equal(gunzipSync(afresh).compare(gunzipSync(plain)), 0)
  t.not(afresh.length, plain.length, 'compressing afresh would have shown')
})

t.test('@HD says SO:coordinate, and no longer what it said of the old order', async (t) => {
  const space = new Workspace(t)
  for (const [before, after] of [
    [[], '@HD\tVN:1.6\tSO:coordinate'],
    [['@HD\tVN:1.4\tGO:query'], '@HD\tVN:1.4\tSO:coordinate'],
    [['@HD\tSO:queryname\tVN:1.5\tSS:queryname:natural'], '@HD\tSO:coordinate\tVN:1.5'],
  ]) {
    t.same((await dedupLines(space, [...before, ...HEADER], { sort: true })).lines, [
      after,
      ...HEADER,
    ])
  }
})

t.test('a reference that the header lacks is refused, and no output appears', async (t) => {
  const space = new Workspace(t, {
    'in.sam': [...HEADER, record('a', 0, 5), record('b', 0, 5, { rname: 'chrUn' })],
  })
  const message = /record 2: the header has no @SQ line for the reference "chrUn", and --sort/
  await space.refuses('sam-dedup in.sam --sort -o out.sam', message)
  await space.refuses('sam-parse in.sam | sam-write --sort --write-index -o out.bam', message)
  t.same(space.list(), ['in.sam'])
})

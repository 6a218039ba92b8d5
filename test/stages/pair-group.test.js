import t from 'tap'
import { runBothWays, tagsOf } from '../plugin/support.js'
import { dedupLines } from '../support/library.js'
import { HEADER, isFlagged, namesOf, pair, record, unmated } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'

async function warningsFor(t, records) {
  const warnings = []
  const { lines } = await dedupLines(new Workspace(t), [...HEADER, ...records], {
    mark: true,
    onWarning: (text) => warnings.push(text),
  })
  t.equal(lines.length, HEADER.length + records.length, 'nothing is lost')
  return warnings
}

t.test('unmated reads are counted, and the first few named', async (t) => {
  const records = ['a', 'b', 'c', 'd'].flatMap((name) => [
    unmated(name, 99, 5),
    ...pair(`whole-${name}`),
  ])
  const [warning, ...others] = await warningsFor(t, records)
  t.match(warning, /^4 unmated reads: a, b, c and others\./)
  t.notMatch(warning, /Most/)
  t.same(others, [])
})

t.test('when most are unmated, the warning suggests why', async (t) => {
  t.match(await warningsFor(t, [unmated('r7_1', 99, 5), unmated('r7_2', 147, 9)]), [
    /end in _1 and _2/,
  ])
  t.match(await warningsFor(t, [unmated('a', 99, 5), unmated('b', 83, 9)]), [/filter on read 1/])
})

t.test('repeated primaries and middle segments are warned of', async (t) => {
  t.match(await warningsFor(t, [...pair('a'), ...pair('a')]), [/1 repeated primary record: a/])
  t.match(await warningsFor(t, [...pair('a'), record('a', 0xc1, 150)]), [/1 middle segment/])
})

t.test('a repeated single-end primary is warned of, however far from the first', async (t) => {
  t.match(await warningsFor(t, [record('a', 0, 5), record('b', 0, 9), record('a', 0, 50)]), [
    /^1 repeated primary record: a\./,
  ])
  const between = Array.from({ length: 150_000 }, (_, i) => record(`r${i}`, 0, 9))
  t.match(await warningsFor(t, [record('a', 0, 5), ...between, record('a', 0, 50)]), [
    /^1 repeated primary record: a\./,
  ])
})

t.test('keys are sorted by name as text, then position as a number, then strand', async (t) => {
  const far = { cigar: `2M${'268435455N'.repeat(9)}2M3H` }
  const space = new Workspace(t, {
    'in.sam': [
      ...[record('a', 65, 5, { rname: 'chr2' }), record('a', 129, 7, { rname: 'chr10' })],
      ...[record('b', 65, 100), record('b', 129, 99)],
      ...[record('c', 81, 7), record('c', 129, 10)],
      ...[record('d', 65, 1, { cigar: '5H2S2M' }), record('d', 145, 2147483647, far)],
      record('e', 4, 0, { rname: '*', cigar: '*' }),
    ],
  })
  const lines = await space.json('sam-parse in.sam | annotate-5p | pair-group | dedup-key')
  t.same(
    lines.slice(1, -1).map(({ dedupKey }) => dedupKey),
    [
      'chr10:7:+__chr2:5:+',
      'chr1:99:+__chr1:100:+',
      'chr1:10:+__chr1:10:-',
      `chr1:-6:+__chr1:${2147483647 + 4 + 9 * 268435455 + 3 - 1}:-`,
      null,
    ],
  )
})

t.test("5' positions that differ by 2^32 are different", async (t) => {
  const clipped = (name, cigar) => record(name, 16, 1, { cigar })
  const huge = `4M${'268435455N'.repeat(8)}8N${'268435455H'.repeat(8)}8H`
  const { lines } = await dedupLines(
    new Workspace(t),
    [clipped('a', '4M'), clipped('b', huge), clipped('c', huge)],
    { mark: true },
  )
  t.same(namesOf(lines, isFlagged), ['c'])
})

t.test('one @PG line is added, chained to the last, whatever the arguments hold', async (t) => {
  const space = new Workspace(t, { 'in.sam': [...HEADER, '@PG\tID:bwa\tPN:bwa', ...pair('a')] })
  const lines = await space.lines(`sam-dedup in.sam | sam-dedup --sample $'a\\tb\\nc'`)
  t.match(lines.slice(HEADER.length + 1, -2), [
    /^@PG\tID:sam-dedup\tPN:sam-dedup\tPP:bwa\tVN:[\d.]+\tCL:sam-dedup in.sam$/,
    /^@PG\tID:sam-dedup.1\tPN:sam-dedup\tPP:sam-dedup\tVN:[\d.]+\tCL:sam-dedup --sample 'a b c'$/,
  ])
  t.equal(lines.length, HEADER.length + 5)
})

t.test('--mate-tags puts MC and MQ on each record whose mate is mapped and present', async (t) => {
  const OLD = ['MC:Z:9M', 'MQ:i:9', 'NM:i:0']
  const expected = [
    [record('pair', 99, 100, { mapq: 1, cigar: '1S3M', tags: OLD }), 'NM:i:0 MQ:i:2 MC:Z:2M1D2M'],
    [record('pair', 0x841, 700), 'MQ:i:2 MC:Z:2M1D2M'],
    [record('pair', 0x181, 800), 'MQ:i:1 MC:Z:1S3M'],
    [record('half', 73, 400, { mapq: 3, tags: OLD }), 'NM:i:0'],
    [record('half', 0x849, 450, { tags: OLD }), 'NM:i:0'],
    [record('alone', 73, 480, { tags: OLD }), 'NM:i:0'],
    [record('half', 133, 400, { mapq: 0, cigar: '*' }), 'MQ:i:3 MC:Z:4M'],
    [record('unmated', 65, 500, { tags: OLD }), OLD.join(' ')],
    [record('single', 0, 600), ''],
    [record('pair', 147, 300, { mapq: 2, cigar: '2M1D2M' }), 'MQ:i:1 MC:Z:1S3M'],
  ]
  const input = expected.map(([line]) => line)
  const { records } = await runBothWays(t, input, { mateTags: true })
  t.same(
    records.map((line) => tagsOf(line).join(' ')),
    expected.map(([, tags]) => tags),
  )
})

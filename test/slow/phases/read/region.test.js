import { samParse } from 'sam-dedup'
import t from 'tap'
import { Header } from '../../../../dist/src/model/header.js'
import { Regions } from '../../../../dist/src/phases/read/subset/regions.js'
import { QUIET } from '../../../support/library.js'
import { seededRandom } from '../../../support/random.js'
import { HEADER, record, recordsOf } from '../../../support/sam.js'
import { needs, SAMPLE, Workspace } from '../../../support/workspace.js'

const LAST = 2 ** 31 - 1

async function recordsIn(input, region, options) {
  const lines = await samParse({ ...QUIET, input, region, ...options }).toArray()
  return lines.slice(1, -1).map(({ qname, flag }) => `${qname} ${flag}`)
}

t.test('a region is read as samtools reads it', async (t) => {
  const names = ['chr1\tAN:one', 'HLA*01:01', 'x', 'x:5']
  const header = new Header(names.map((name) => `@SQ\tSN:${name}\tLN:9000`))
  const parse = (text) => Object.values(new Regions([text], header, 'in.bam').list[0])
  for (const [text, ...expected] of [
    ['chr1', 'chr1', 1, LAST],
    ['chr1:100', 'chr1', 100, LAST],
    ['chr1:-200', 'chr1', 1, 200],
    ['one:1,000-2.5k', 'chr1', 1000, 2500],
    ['chr1:1e2-2.5E2', 'chr1', 100, 250],
    ['chr1:+5-1.0015k', 'chr1', 5, 1001],
    ['HLA*01:01', 'HLA*01:01', 1, LAST],
    ['HLA*01:01:7-7', 'HLA*01:01', 7, 7],
    ['{x:5}', 'x:5', 1, LAST],
    ['{x}:5', 'x', 5, LAST],
  ]) {
    t.same(parse(text), expected, text)
  }
  t.throws(() => parse('1:5-9'), /in\.bam has no reference "1"\.\nThe nearest is chr1/)
  t.throws(() => parse('chr1:9-5'), /ends before it starts/)
  t.throws(() => parse('chr1:5..9'), /"5\.\.9" is not a range/)
  t.throws(() => parse('x:5'), /Write \{x:5\} or \{x\}:5/)
})

t.test('the message says what is missing', async (t) => {
  const space = new Workspace(t, { 'a.bam': '', 'b.bam': '', 'b.bai': '' })
  await space.refuses('sam-parse a.bam --region chr1', /needs an index.*\n.*samtools index a\.bam/)
  await space.refuses('sam-parse c.bam --region chr1', /c\.bam: cannot read it: no such file/)
  await space.refuses('echo | sam-dedup --region chr1', /cannot read a pipe/, 2)
  await space.refuses(
    `PATH=/none '${process.execPath}' "$(command -v sam-parse)" b.bam --region chr1`,
    /--region needs samtools, which is not on PATH/,
  )
  await t.rejects(recordsIn(SAMPLE, 'chr1'), /Plain SAM cannot have one/)
})

t.test('mates of every kind are fetched, and no other record', needs('samtools'), async (t) => {
  const space = new Workspace(t, {
    'in.sam': [
      ...HEADER,
      record('before', 99, 10, { rnext: '=', pnext: 100 }),
      record('bystander', 0, 10),
      record('placed', 73, 98, { rnext: '=', pnext: 98 }),
      record('placed', 133, 98, { rnext: '=', pnext: 98, cigar: '*' }),
      record('before', 147, 100, { rnext: '=', pnext: 10 }),
      record('far/1', 65, 101, { rnext: 'chr2', pnext: 7 }),
      record('unplaced', 73, 102),
      record('beyond', 0, 103),
      record('far/2', 129, 7, { rname: 'chr2', rnext: 'chr1', pnext: 101 }),
      record('other', 4, 0, { rname: '*', cigar: '*' }),
      record('unplaced', 133, 0, { rname: '*', cigar: '*', rnext: 'chr1', pnext: 102 }),
    ],
  })
  await space.out('samtools view --write-index -o in.bam in.sam')
  const input = space.path('in.bam')
  t.same(await recordsIn(input, ['chr1:100-102', 'chr1:101-101']), [
    ...['before 99', 'placed 73', 'placed 133', 'before 147'],
    ...['far/1 65', 'unplaced 73', 'far/2 129', 'unplaced 133'],
  ])
  t.same(await recordsIn(input, '*'), ['unplaced 73', 'other 4', 'unplaced 133'])
  t.same(await recordsIn(input, 'chr1:100-102', { head: 2 }), ['before 99', 'placed 73'])
  t.same(await recordsIn([input, input], 'chr2'), [
    'far/1 65',
    'far/1 65',
    'far/2 129',
    'far/2 129',
  ])

  const { stdout, stderr } = await space.run('sam-parse in.bam --region chr2:900 | tail -n 1')
  t.equal(stdout, '{"type":"end","complete":false}\n')
  t.match(stderr, /warning: no record of in\.bam overlaps the region/)

  space.write('in.bam.csi', 'damaged')
  await t.rejects(recordsIn(input, 'chr1'), /cannot load the index.*\nMake the index again/)
})

t.test('random regions give what a naive filter gives', needs('samtools'), async (t) => {
  const random = seededRandom(18)
  const names = Array.from({ length: 30 }, (_, i) => `c${i}`)
  const place = () => ({ rname: random.pick(names), pos: 1 + random.below(90) })
  const pairs = Array.from({ length: 600 }, () => [place(), place()])
  const lineOf = (i, flag, { rname, pos }, mate) =>
    record(`r${i}`, flag, pos, { rname, rnext: mate.rname, pnext: mate.pos })
  const space = new Workspace(t, {
    'ref.fa': names.flatMap((name) => [`>${name}`, 'A'.repeat(100)]),
    'in.sam': [
      ...names.map((name) => `@SQ\tSN:${name}\tLN:100`),
      ...pairs.flatMap(([a, b], i) => [lineOf(i, 65, a, b), lineOf(i, 129, b, a)]),
    ],
  })
  await space.out(`samtools sort --write-index -o in.bam in.sam
    samtools view --write-index -o in.sam.gz -h in.bam
    samtools view --write-index -T ref.fa -O cram,seqs_per_slice=70,multi_seq_per_slice=1 -o in.cram in.bam`)
  const sorted = recordsOf(await space.lines('samtools view in.bam')).map((line) =>
    line.split('\t').slice(0, 2).join(' '),
  )
  for (let round = 0; round < 5; round++) {
    const regions = Array.from({ length: 1 + 2 * round }, place)
    const overlaps = ({ rname, pos }) =>
      regions.some((at) => at.rname === rname && pos <= at.pos + 30 && pos + 3 >= at.pos)
    const expected = sorted.filter((line) => pairs[parseInt(line.slice(1))].some(overlaps))
    const texts = regions.map(({ rname, pos }) => `${rname}:${pos}-${pos + 30}`)
    for (const name of ['in.bam', 'in.sam.gz', 'in.cram']) {
      const options = { reference: space.path('ref.fa'), memory: '64K' }
      const found = await recordsIn(space.path(name), texts, options)
      t.same(found, expected, `${name} ${texts.join(' ')}`)
    }
  }
})

t.test('a deep CRAM gives what the BAM gives', needs('samtools'), async (t) => {
  const pile = (name, count, flag, pos, pnext) =>
    Array.from({ length: count }, (_, i) => record(name + i, flag, pos, { rnext: '=', pnext }))
  // Each pile fills whole slices. The two equal records must both be kept.
  const twins = [record('twin', 0, 900, { cigar: '2M3000N2M' })].flatMap((line) => [line, line])
  const space = new Workspace(t, {
    'ref.fa': ['>chr1', 'A'.repeat(5000)],
    'in.sam': [
      '@SQ\tSN:chr1\tLN:5000',
      ...pile('p', 200, 65, 201, 4221),
      ...twins,
      ...pile('p', 200, 129, 4221, 201),
    ],
  })
  const reference = space.path('ref.fa')
  for (const format of ['version=3.0', 'version=2.1', 'slices_per_container=3']) {
    await space.out(
      `samtools view --write-index -T ref.fa -O cram,seqs_per_slice=100,${format} -o in.cram in.sam`,
    )
    const count = async (...regions) =>
      (await recordsIn(space.path('in.cram'), regions, { reference })).length
    t.equal(await count('chr1:201-201'), 400, format)
    t.equal(await count('chr1:201-201', 'chr1:4221-4221'), 400, format)
    t.equal(await count('chr1:201-1000', 'chr1:3000-4230'), 402, format)
  }
  space.write('in.cram.crai', 'damaged')
  await t.rejects(recordsIn(space.path('in.cram'), 'chr1'), /cannot load the index/)
})

t.test('any reference can be named, and a cut file is refused', needs('samtools'), async (t) => {
  const names = ['a', '#c', 'track', '#d', 'e']
  const space = new Workspace(t, {
    'ref.fa': names.flatMap((name) => [`>${name}`, 'A'.repeat(100)]),
    'in.sam': [
      ...names.map((name) => `@SQ\tSN:${name}\tLN:100`),
      record('far', 65, 5, { rname: 'a', rnext: '#d', pnext: 9 }),
      ...[5, 40, 80].map((pos) => record(`at${pos}`, 0, pos, { rname: '#c' })),
      record('t', 0, 5, { rname: 'track' }),
      record('far', 129, 9, { rname: '#d', rnext: 'a', pnext: 5 }),
      record('last', 0, 5, { rname: 'e' }),
    ],
  })
  const regions = ['e', '#c:80-80', 'track', '#c:5-5', 'a']
  const options = { reference: space.path('ref.fa') }
  for (const [name, marker] of Object.entries({ 'in.bam': 28, 'in.sam.gz': 28, 'in.cram': 38 })) {
    await space.out(`samtools view -h --write-index -T ref.fa -o ${name} in.sam`)
    const expected = ['far 65', 'at5 0', 'at80 0', 't 0', 'far 129', 'last 0']
    t.same(await recordsIn(space.path(name), regions, options), expected, name)
    space.write(name, space.bytes(name).subarray(0, -marker))
    await t.rejects(recordsIn(space.path(name), 'a', options), /end marker is missing/, name)
  }
})

t.test(
  'a CRAM has MD and NM, whole or by region, unless declined',
  needs('samtools'),
  async (t) => {
    const space = new Workspace(t, {
      'ref.fa': ['>chr1', 'A'.repeat(100)],
      'in.sam': ['@SQ\tSN:chr1\tLN:100', 'r\t0\tchr1\t5\t60\t4M\t*\t0\t0\tAACA\tIIII'],
    })
    await space.out('samtools view --write-index -T ref.fa -o in.cram in.sam')
    const files = { input: space.path('in.cram'), reference: space.path('ref.fa') }
    const tagsOf = async (options) => (await samParse({ ...files, ...options }).toArray())[1].tags
    for (const part of [
      {},
      { region: 'chr1' },
      { head: 1 },
      { input: [files.input, files.input], ...QUIET },
    ]) {
      t.same(await tagsOf(part), { MD: '2A1', NM: 1 })
      t.same(await tagsOf({ ...part, noDecodeMd: true }), {})
    }
  },
)

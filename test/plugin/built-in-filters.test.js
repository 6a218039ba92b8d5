import { gzipSync } from 'node:zlib'
import { dedup } from 'sam-dedup'
import { mapq, regions } from 'sam-dedup/plugins'
import { template } from 'sam-dedup/testing'
import t from 'tap'
import { dedupLines } from '../support/library.js'
import { seededRandom } from '../support/random.js'
import { HEADER, namesOf, pair, record } from '../support/sam.js'
import { Workspace } from '../support/workspace.js'
import { failureOf, runBothWays } from './support.js'

const keptBy = async (t, records, filter) =>
  namesOf((await runBothWays(t, records, { filter, mark: true })).records)

const across = (name, first, second) => [
  record(name, 99, 100, first),
  record(name, 147, 300, second),
]

t.test('mapq keeps a template if every read reaches min', async (t) => {
  const records = [
    ...pair('at', { mapq: 30 }),
    ...across('half', { mapq: 60 }, { mapq: 29 }),
    record('lone', 0, 5, { mapq: 255 }),
  ]
  t.same(await keptBy(t, records, 'mapq,min=30'), ['at', 'lone'])
  for (const filter of ['mapq', 'mapq,min=256', 'mapq,min=high']) {
    t.match(await failureOf(t, records, { filter }), /option min: expected a whole number from 0/)
  }
})

t.test('mapq without min is a score alone, however it is given', async (t) => {
  const records = [...pair('first', { mapq: 0 }), ...pair('best', { mapq: 1 })]
  for (const options of [{ plugin: 'mapq' }, { score: mapq }, { plugin: { ...mapq } }]) {
    const { records: kept, warnings } = await runBothWays(t, records, options)
    t.same([namesOf(kept), warnings], [['best'], []])
  }
  t.same((await runBothWays(t, records, { plugin: 'mapq,min=2' })).records, [])
  t.match(await failureOf(t, records, { score: 'mapq,min=2' }), /it has no option min/)
})

t.test('proper-pair needs two reads, both with 0x2', async (t) => {
  const records = [
    ...pair('proper'),
    ...pair('half', { flags: [99, 145] }),
    record('unmated', 99, 900),
    record('single', 0, 5),
  ]
  t.same(await keptBy(t, records, 'proper-pair'), ['proper'])
})

t.test('references matches the whole name', async (t) => {
  const records = [
    '@SQ\tSN:chr10\tLN:1000\tAN:ten',
    ...pair('one'),
    ...across('both', {}, { rname: 'chr2' }),
    ...pair('ten', { rname: 'ten' }),
  ]
  t.same(await keptBy(t, records, 'references,exclude=chr1'), ['ten'])
  t.same(await keptBy(t, records, 'references,exclude=chr2|chr10'), ['one'])
  t.same(await keptBy(t, records, 'references,include=chr1\\d{0,1}'), ['one', 'ten'])
  t.same(await keptBy(t, records, 'references,include=chr.,exclude=chr2'), ['one'])
  t.match((await runBothWays(t, records, { filter: 'references,exclude=chrM' })).warnings, {
    length: 1,
    0: /chrM matches no reference of the input/,
  })
  t.match(await failureOf(t, records, { filter: 'references' }), /needs include= or exclude=/)
  t.match(await failureOf(t, records, { filter: 'references,exclude=*M' }), /regular expression/)
})

t.test('regions excludes by any read, and includes by any read', async (t) => {
  const bed = new Workspace(t).write('a.bed', ['chr1\t302\t310'])
  const records = [...pair('mate'), ...pair('far', { at: 500 }), ...pair('2', { rname: 'chr2' })]
  t.same(await keptBy(t, records, `regions,exclude=${bed}`), ['2', 'far'])
  t.same(await keptBy(t, records, `regions,include=${bed}`), ['mate'])
})

t.test('regions agrees with a search of every region', async (t) => {
  const random = seededRandom(1)
  const below = (limit) => Math.floor(random() * limit)
  const list = Array.from({ length: 60 }, () => below(900)).map((at) => [at, at + below(20)])
  const include = new Workspace(t).write(
    'a.bed',
    list.map(([from, to]) => `chr1\t${from}\t${to}`),
  )
  const state = await regions.setup({ include }, { header: HEADER })
  const places = Array.from({ length: 950 }, (_, i) => i + 1)
  t.same(
    places.filter((pos) => regions.filter(template(record('r', 0, pos)), {}, { state })),
    places.filter((pos) => list.some(([from, to]) => from < pos + 3 && to >= pos)),
  )
})

const PROBES = [97, 98, 200, 201].map((pos) => record(`at${pos}`, 0, pos))

async function runWithBed(t, content, header = HEADER) {
  const space = new Workspace(t, { 'a.bed': content })
  const warnings = []
  const { lines } = await dedupLines(space, [...header, ...PROBES], {
    filter: `regions,exclude=${space.path('a.bed')}`,
    onWarning: (text) => warnings.push(text.replace(`${space.folder}/`, '')),
  })
  return { kept: namesOf(lines), warnings }
}

t.test('a BED file works as people save it', async (t) => {
  const plain = 'chr2\t0\t5\nchr1\t100\t200\n'
  const forms = {
    plain,
    gzipped: gzipSync(plain),
    'gzipped in parts': Buffer.concat(
      [plain.slice(0, 12), plain.slice(12)].map((s) => gzipSync(s)),
    ),
    CRLF: plain.replaceAll('\n', '\r\n'),
    CR: plain.replaceAll('\n', '\r'),
    'a BOM, and no last newline': '\ufeffchr1\t100\t200',
    'UTF-16': Buffer.from(`\ufeff${plain}`, 'utf16le'),
    'track lines': `browser position chr1:1-9\ntrack name="a b"\n# chr1 0 999\n#chr1 0 999\n\n${plain}`,
    'column names': `chrom\tchromStart\tchromEnd\n${plain}`,
    'spaces and more columns': ' chr1  100 200 a name\t0\t+\n',
    'from R': '"chr1"\t1e+02\t200\n',
    'an end past any reference': `${plain}chr1\t5000\t4294967297\n`,
  }
  const expected = { kept: ['at201', 'at97'], warnings: [] }
  for (const [form, content] of Object.entries(forms)) {
    t.same(await runWithBed(t, content), expected, form)
  }
  const withAlias = ['@SQ\tSN:chr1\tLN:1000\tAN:one,1']
  t.same(await runWithBed(t, '1\t100\t200\n', withAlias), expected, 'an alias')
})

t.test('a line that cannot be read is an error with its number', async (t) => {
  const lines = [
    'chr1\t5',
    'chr1:5-9',
    'chr1,5,9',
    'chr1 -5 9',
    'chr1 5 9x',
    'chr1 5 9.5',
    'chr1 9 5',
  ]
  // The first read of a file takes 64 KiB, which ends between this CR and its LF.
  const comment = `${'#'.repeat(65_535)}\r\n`
  for (const line of lines) {
    await t.rejects(
      runWithBed(t, `${comment}chr1 1 2\r\n${line}\r\n`),
      /a\.bed, line 3: "chr1/,
      line,
    )
  }
  const cut = gzipSync('chr1 1 2\n').subarray(0, -6)
  await t.rejects(runWithBed(t, cut), /cannot read .*a\.bed: unexpected end of file/)
  t.match(
    await failureOf(t, PROBES, { filter: 'regions,exclude=none.bed' }),
    /cannot read none\.bed: no such file/,
  )
})

t.test('a BED file that no read can overlap is warned of', async (t) => {
  const warningsOf = async (content) => (await runWithBed(t, content)).warnings
  t.match(await warningsOf('1\t100\t200\n'), { length: 1, 0: /no name in a.bed .* as 1, .* chr1/ })
  t.match(await warningsOf(''), { length: 1, 0: /a.bed has no regions/ })
  t.same(await warningsOf('chrUn\t1\t2\nchr2\t1\t2\n'), [])
})

t.test('no output may overwrite the BED file', async (t) => {
  const space = new Workspace(t, { 'a.bed': 'chr1 1 2\n', 'in.sam': [...HEADER, ...PROBES] })
  const [input, bed, output] = ['in.sam', 'a.bed', 'out.sam'].map((name) => space.path(name))
  for (const options of [
    { filter: `regions,exclude=${bed}`, output: bed },
    { plugin: `regions,include=${bed}`, output, stats: bed },
  ]) {
    await t.rejects(dedup({ input, ...options }), /a\.bed is both a BED file and/)
  }
  t.equal(space.read('a.bed'), 'chr1 1 2\n')
})

import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { gunzipSync, gzipSync } from 'node:zlib'
import { dedup, samParse, samWrite } from 'sam-dedup'
import t from 'tap'
import { simulate } from '../../../bench/simulate.js'
import { bgzf, firstRecordAt } from '../../../support/bgzf.js'
import { QUIET } from '../../../support/library.js'
import { expectedLines } from '../../../support/model.js'
import { EVERY_TAG, HEADER, pair, record, recordsOf } from '../../../support/sam.js'
import { sameLines } from '../../../support/same-lines.js'
import { linesOf, textOf, Workspace } from '../../../support/workspace.js'

const headerOf = (lines) => lines.filter((line) => line.startsWith('@'))
const fieldOf = (line, i) => line.split('\t')[i]
const READS = [...simulate({ records: 3000 })]
const NAMES = READS.filter((line) => line.startsWith('@SQ')).map((line) =>
  fieldOf(line, 1).slice(3),
)

/** A stable sort, as samtools sort does it. */
function sorted(records) {
  const keyOf = (line) => {
    const [, flag, rname, pos] = line.split('\t')
    return (rname === '*' ? 99 : NAMES.indexOf(rname)) * 1e10 + 2 * pos + (flag & 16 ? 1 : 0)
  }
  const keyed = records.map((line) => ({ line, key: keyOf(line) }))
  return keyed.sort((a, b) => a.key - b.key).map(({ line }) => line)
}

/** The records dealt out in turn, so that mates part. No header says that they are sorted. */
function lanes(count) {
  const records = sorted(recordsOf(READS))
  const header = headerOf(READS).filter((line) => !line.startsWith('@HD'))
  return Array.from({ length: count }, (_, lane) => [
    ...header,
    ...records.filter((_, i) => i % count === lane),
  ])
}

async function convert(space, input, name) {
  await pipeline(samParse({ ...QUIET, input }), samWrite({ output: space.path(name), noPg: true }))
  return space.path(name)
}

/** Writes each input in the format that its turn gives. */
async function written(space, inputs, formats = ['sam']) {
  const paths = []
  for (const [i, lines] of inputs.entries()) {
    const format = formats[i % formats.length]
    const path = space.write(`${i}.sam`, lines)
    if (format === 'bam') paths.push(await convert(space, path, `${i}.bam`))
    else if (format === 'gz') paths.push(space.write(`${i}.gz`, gzipSync(textOf(lines))))
    else paths.push(format === 'stream' ? Readable.from(textOf(lines)) : path)
  }
  return paths
}

async function run(t, inputs, formats, options) {
  const space = new Workspace(t)
  const warnings = []
  await dedup({
    input: await written(space, inputs, formats),
    output: space.path('out.sam'),
    mark: true,
    noPg: true,
    onWarning: (message) => warnings.push(message),
    ...options,
  })
  const lines = linesOf(space.read('out.sam'))
  return { header: headerOf(lines), records: recordsOf(lines), warnings: warnings.join('\n') }
}

const marked = (records) =>
  recordsOf(expectedLines([...headerOf(READS), ...records], { mark: true }))

t.test('sorted inputs are merged, in any mix of formats and any number', async (t) => {
  const cases = [
    [2, ['sam']],
    [3, ['bam']],
    [4, ['sam', 'bam', 'gz', 'stream']],
    [30, ['sam', 'stream']],
    [14, ['sam', 'sam', 'bam']],
  ]
  for (const [count, formats] of cases) {
    const inputs = lanes(count)
    const { header, records } = await run(t, inputs, formats)
    sameLines(t, records, marked(sorted(inputs.flatMap(recordsOf))), `${count} ${formats}`)
    t.same(header, ['@HD\tVN:1.6\tSO:coordinate', ...headerOf(inputs[0])])
  }
})

t.test('a false claim of order is not believed, or repeated', async (t) => {
  const inputs = lanes(2).map((lines) => ['@HD\tVN:1.5\tSO:coordinate\tSS:coordinate:x', ...lines])
  inputs[1].push(...inputs[1].splice(100, 1))
  for (const formats of [['sam'], ['bam', 'stream']]) {
    const { header, records } = await run(t, inputs, formats)
    sameLines(t, records, marked(inputs.flatMap(recordsOf)))
    t.equal(header[0], '@HD\tVN:1.5\tSO:unsorted')
  }
})

t.test('--merge-by-name keeps names together, and says whether they are sorted', async (t) => {
  const nameOf = (line) => Buffer.from(fieldOf(line, 0))
  const byName = (lines) => lines.toSorted((a, b) => Buffer.compare(nameOf(a), nameOf(b)))
  const records = recordsOf(READS).slice(0, 400)
  const names = [...new Set(records.map((line) => fieldOf(line, 0)))]
  const lanesOf = (lines, count) =>
    Array.from({ length: count }, (_, lane) => [
      ...headerOf(READS),
      ...lines.filter((line) => names.indexOf(fieldOf(line, 0)) % count === lane),
    ])
  for (const [count, formats] of [
    [2, ['sam']],
    [10, ['sam', 'bam', 'stream']],
  ]) {
    const merged = await run(t, lanesOf(byName(records), count), formats, { mergeByName: true })
    sameLines(t, merged.records, marked(byName(records)))
    t.match(merged.header[0], /SO:queryname$/)
  }
  const grouped = await run(t, lanesOf(records, 3), ['sam'], { mergeByName: true })
  t.match(grouped.header[0], /SO:unsorted$/)
  const order = grouped.records.map((line) => fieldOf(line, 0))
  t.equal(order.length, records.length)
  t.equal(order.filter((name, i) => name !== order[i - 1]).length, names.length)
})

const withMate = (line, rnext) => line.replace('\t*\t0\t0\t', `\t${rnext}\t9\t0\t`)

t.test('references are matched by name, or by alias', async (t) => {
  const first = ['@SQ\tSN:chr1\tLN:500\tAN:1', '@SQ\tSN:chr2\tLN:600']
  const second = ['@SQ\tSN:M\tLN:70', '@SQ\tSN:2\tLN:600\tAN:chr2', '@SQ\tSN:1\tLN:500']
  const at = (name, flag, rname, rnext) => withMate(record(name, flag, 5, { rname }), rnext)
  const inputs = [
    [...first, at('a', 0, 'chr1', 'chr2')],
    [...second, at('b', 0, 'M', '1'), at('c', 0, '1', '2')],
  ]
  for (const formats of [['sam'], ['bam'], ['bam', 'sam']]) {
    t.same(await run(t, inputs, formats), {
      header: ['@HD\tVN:1.6\tSO:unsorted', ...first, second[0]],
      records: [at('a', 0, 'chr1', 'chr2'), at('b', 0, 'M', 'chr1'), at('c', 1024, 'chr1', 'chr2')],
      warnings: '',
    })
  }
})

t.test('tags that name a reference follow its new name', async (t) => {
  const tagsOn = (one, two) => [
    `SA:Z:${one},7,+,4M,60,0;M,9,-,4M,1,1;${two},1,+,4M,0,0;`,
    'XS:i:1',
    `XA:Z:${two},-1,4M,0;${one},+2,4M,1;`,
    `XB:Z:${one},+2,4M,1,4,60;`,
    `OA:Z:${one},1,+,4M,60,;`,
    `CC:Z:${two}`,
  ]
  const others = record('c', 4, 0, { rname: '*', tags: ['XA:Z:1,2', 'CC:Z:=', 'CO:Z:1,7,+;'] })
  const inputs = [
    ['@SQ\tSN:chr1\tLN:500\tAN:1', '@SQ\tSN:chr2\tLN:600'],
    [
      ...['@SQ\tSN:M\tLN:70', '@SQ\tSN:2\tLN:600\tAN:chr2', '@SQ\tSN:1\tLN:500'],
      record('b', 0, 5, { rname: 'M', tags: tagsOn('1', '2') }),
      others,
    ],
  ]
  for (const formats of [['sam'], ['bam'], ['bam', 'sam']]) {
    const { records } = await run(t, inputs, formats)
    t.same(records, [record('b', 0, 5, { rname: 'M', tags: tagsOn('chr1', 'chr2') }), others])
  }
})

t.test('an earlier output among the later inputs brings a warning that names -o', async (t) => {
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...pair('a')] })
  await space.out('sam-dedup in.sam -o out.bam; sam-parse in.sam | sam-write -o chain.sam')
  for (const name of ['out.bam', 'chain.sam']) {
    const { stderr } = await space.run(`sam-dedup in.sam ${name}`)
    t.match(stderr, new RegExp(`${name} is read as an input, .*@PG.* with -o`))
  }
  t.notMatch((await space.run('sam-dedup out.bam in.sam')).stderr, /@PG/)
})

t.test('references that conflict', async (t) => {
  const space = new Workspace(t, {
    'a.sam': ['@SQ\tSN:chr1\tLN:500\tAN:1'],
    'b.sam': ['@SQ\tSN:1\tLN:501'],
    'c.sam': ['@SQ\tSN:1\tLN:500', '@SQ\tSN:chr1\tLN:500'],
  })
  await space.refuses('sam-dedup a.sam b.sam -o out.bam', /b.sam: .*"1".* 501 .* 500 in a.sam/)
  t.match(await space.run('sam-parse a.sam c.sam'), {
    status: 1,
    stdout: /^$/,
    stderr: /two references/,
  })
  t.notOk(space.list().includes('out.bam'))
})

t.test('different lines with one ID are renamed, in the records too', async (t) => {
  const read = (name, flag, RG, PG) =>
    record(name, flag, 5, { tags: ['XA:Z:RG:Z:x', `RG:Z:${RG}`, 'XB:B:c,1', `PG:Z:${PG}`] })
  const lane = (name, library, command, more = []) => [
    ...HEADER,
    `@RG\tID:x\tLB:${library}\tPG:bwa`,
    '@PG\tID:sort\tPP:bwa',
    `@PG\tID:bwa\tCL:${command}`,
    '@CO\tshared',
    ...more,
    read(name, 0, 'x', 'sort'),
  ]
  const inputs = [lane('a', 1, 'one'), lane('b', 2, 'two'), lane('c', 2, 'one', ['@RG\tID:x-2'])]
  for (const formats of [['sam'], ['bam'], ['bam', 'sam']]) {
    const { header, records, warnings } = await run(t, inputs, formats)
    t.same(header.slice(3), [
      '@RG\tID:x\tLB:1\tPG:bwa',
      '@RG\tID:x-2-2\tLB:2\tPG:bwa-2',
      '@RG\tID:x-2',
      '@PG\tID:bwa\tCL:one',
      '@PG\tID:sort\tPP:bwa',
      '@PG\tID:bwa-2\tCL:two',
      '@PG\tID:sort-2\tPP:bwa-2',
      '@CO\tshared',
    ])
    t.same(records, [
      read('a', 0, 'x', 'sort'),
      read('b', 0, 'x-2-2', 'sort-2'),
      read('c', 1024, 'x-2-2', 'sort'),
    ])
    t.match(warnings, /@RG .*"x" of .*1.[bs]am is now "x-2-2"[^]*@PG .*"bwa-2"/)
  }
})

t.test('BAM to BAM keeps what text cannot', async (t) => {
  const space = new Workspace(t)
  const [path] = await written(space, [[...HEADER, `${EVERY_TAG}\tZZ:Z:ab\tZY:f:1`]], ['bam'])
  const content = gunzipSync(space.bytes('0.bam'))
  content.write('\tb\0ZYI\x01\0\0\0', content.length - 10, 'latin1')
  const input = [space.write('odd.bam', bgzf(content)), path]
  await dedup({ ...QUIET, input, output: space.path('out.bam'), mark: true })
  t.ok(gunzipSync(space.bytes('out.bam')).includes(content.subarray(firstRecordAt(content))))
})

t.test('slips in the list of inputs', async (t) => {
  const space = new Workspace(t, {
    'a.sam': [...HEADER, ...pair('a')],
    'b.sam': [...HEADER, 'bad'],
  })
  const twice = await space.run('sam-dedup a.sam ./a.sam')
  t.same(recordsOf(linesOf(twice.stdout)), pair('a'))
  t.match(twice.stderr, /a.sam is among the inputs twice/)
  await space.refuses('cat a.sam | sam-dedup - -', /only once/, 2)
  await space.refuses('sam-dedup a.sam out.bam', /out.bam: cannot read it[^]*with -o/)
  await space.refuses('sam-dedup a.sam b.sam', /b.sam, line 3: too few/)
  await space.refuses('sam-dedup a.sam b.sam -o b.sam', /both the input/, 2)
})

t.test('a reference with two checksums brings a warning', async (t) => {
  const withSum = (digit) => [`@SQ\tSN:chr1\tLN:1000\tM5:${digit.repeat(32)}`]
  const space = new Workspace(t, {
    'a.sam': withSum('a'),
    'upper.sam': withSum('A'),
    'b.sam': withSum('b'),
  })
  t.match(await space.run('sam-dedup -q a.sam b.sam'), {
    status: 0,
    stderr: /another M5 in b.sam than in a.sam/,
  })
  t.has(await space.run('sam-dedup -q a.sam upper.sam'), { status: 0, stderr: '' })
})

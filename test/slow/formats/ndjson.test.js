// The wire, through the commands.
import { gzipSync } from 'node:zlib'
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { STAGES } from '../../support/commands.js'
import { expectedLines } from '../../support/model.js'
import { EVERY_TAG, HEADER, namesOf, pair, record } from '../../support/sam.js'
import { textOf, Workspace } from '../../support/workspace.js'

const PAIRS = [
  ...HEADER,
  ...pair('a', { qual: '5555' }),
  ...pair('b', { tags: ['NM:i:2', 'RG:Z:7'] }),
]
const upTo = (stage) =>
  STAGES.slice(1, STAGES.indexOf(stage) + 1).reduce(
    (line, next) => `${line} | ${next}`,
    'sam-parse in.sam',
  )
const after = (stage) => `${STAGES.slice(STAGES.indexOf(stage) + 1).join(' | ')} --no-pg`
const ndjson = (lines) => lines.map((line) => JSON.stringify(line))

t.test('each stage writes its fields', async (t) => {
  const space = new Workspace(t, { 'in.sam': PAIRS })
  const [header, , , read, , end] = await space.json(upTo('annotate-5p'))
  t.same(header, { type: 'header', format: 1, lines: HEADER, source: 'in.sam' })
  t.strictSame(read, {
    ...{
      type: 'alignment',
      index: 2,
      qname: 'b',
      flag: 99,
      rname: 'chr1',
      pos: 100,
      mapq: 60,
      cigar: '4M',
    },
    ...{
      rnext: '*',
      pnext: 0,
      tlen: 0,
      seq: 'AAAA',
      qual: 'IIII',
      tags: { NM: 2, RG: '7' },
      tagTypes: 'NM:i RG:Z',
    },
    ...{ end: 103, fivePrime: 100, strand: '+', totalQuality: 160 },
  })
  t.same(end, { type: 'end' })

  space.write('in.sam', [...HEADER, ...pair('a', { qual: '5555' }), ...pair('b')])
  const [, lost, won] = await space.json(`${upTo('pick-best')} --mark`)
  const key = {
    type: 'template',
    library: 'Unknown Library',
    dedupKey: 'chr1:100:+__chr1:303:-',
    endKeys: ['chr1:100:+', 'chr1:303:-'],
    setSize: 2,
  }
  t.strictSame(
    { ...lost, alignments: lost.alignments.map(({ flag }) => flag) },
    { ...key, qname: 'a', alignments: [1123, 1171], score: 160, duplicate: true, duplicateOf: 'b' },
  )
  t.strictSame(
    { ...won, alignments: won.alignments.length },
    { ...key, qname: 'b', alignments: 2, score: 320, duplicate: false },
  )
})

t.test('sam-write can follow any stage, and any stage but pair-group can run twice', async (t) => {
  const lines = [
    ...PAIRS,
    EVERY_TAG,
    record('odd', 0, 9, { tags: ['XS:i:+007', 'XS:A:-', 'de:f:0.0010'] }),
  ]
  const space = new Workspace(t, { 'in.sam': lines })
  for (const stage of STAGES.slice(0, 4)) {
    t.same(await space.lines(`${upTo(stage)} | sam-write --no-pg`), lines)
  }
  const once = await space.json(`${upTo('pick-best')} --mark`)
  const twice =
    'annotate-5p | annotate-5p | pair-group | dedup-key --key umi | dedup-key | pick-best --mark --score random | pick-best --mark'
  t.same(await space.json(`sam-parse in.sam | ${twice}`), once)
})

t.test('stages believe the line', async (t) => {
  const space = new Workspace(t, {
    'in.sam': [...HEADER, ...pair('a', { qual: '5555' }), ...pair('b')],
  })
  const edited = async (stage, edit, rest = after(stage)) => {
    space.write(
      'edited',
      ndjson(
        (await space.json(upTo(stage))).flatMap((line) => (line.qname === 'a' ? edit(line) : line)),
      ),
    )
    return space.lines(`< edited ${rest}`)
  }
  t.same(namesOf(await edited('dedup-key', (line) => ({ ...line, dedupKey: 'other' }))), ['a', 'b'])
  t.same(namesOf(await edited('dedup-key', (line) => ({ ...line, library: 'other' }))), ['a', 'b'])
  t.same(namesOf(await edited('dedup-key', (line) => ({ ...line, endKeys: undefined }))), ['b'])
  t.same(namesOf(await edited('annotate-5p', (line) => ({ ...line, fivePrime: 1 }))), ['a', 'b'])
  t.same(namesOf(await edited('annotate-5p', (line) => ({ ...line, totalQuality: 160.5 }))), ['a'])
  t.same(namesOf(await edited('sam-parse', () => [], 'sam-write')), ['b'])
  const tags = { XI: 1, XF: 0.5, XZ: 'é', XB: [1, 2] }
  t.match(await edited('sam-parse', (line) => ({ ...line, tags }), 'sam-write'), {
    3: /\t5555\tXI:i:1\tXF:f:0.5\tXZ:Z:é\tXB:B:i,1,2$/,
  })

  space.write('own.mjs', 'export default (t) => (t.bonus ?? 0) * (t.reads[0].own?.weight ?? 0)')
  await edited('sam-parse', (line) => ({ 1: 'x', ...line, own: { weight: 2, copy: line } }), 'cat')
  const scored = await space.json(
    `< edited annotate-5p | pair-group | sed 's/"qname":"a","al/"bonus":3,&/' | dedup-key | pick-best --mark --score own.mjs`,
  )
  t.has(scored[1], {
    bonus: 3,
    score: 6,
    duplicate: false,
    alignments: [{ 1: 'x', own: { weight: 2 } }],
  })
  const [, { alignments }] = await space.json(
    '< edited annotate-5p | pair-group | dedup-key | pick-best --mark',
  )
  t.same(
    [alignments[0].flag, alignments[0].own.copy.flag],
    [1123, 99],
    'marking leaves the fields of others alone',
  )
})

t.test('streams with no header or end', async (t) => {
  const space = new Workspace(t, { 'in.sam': PAIRS })
  const typed = `echo '{"type":"alignment","qname":"x","flag":16,"rname":"c","pos":10,"cigar":"5M2S"}'`
  t.has(await space.json(`${typed} | annotate-5p | pair-group | dedup-key | pick-best`), [
    { dedupKey: 'c:16:-', duplicate: false },
  ])
  const bare = await space.run(`${typed} | sam-write`)
  t.same([bare.status, bare.stdout], [0, 'x\t16\tc\t10\t255\t5M2S\t*\t0\t0\t*\t*\n'])
  t.match(bare.stderr, /warning: .*no header[^]*jq -c 'select\(.type == "header"/)

  await space.refuses('sam-write', /the stream is empty/)
  await space.refuses(
    'sam-parse in.sam | head -3 | sam-write',
    /lacks its end line[^]*--allow-truncated/,
  )
  t.same(
    await space.lines('sam-parse in.sam | head -3 | sam-write --no-pg --allow-truncated'),
    PAIRS.slice(0, 4),
  )
  await space.refuses(
    'sam-parse in.sam | head -c 400 | annotate-5p',
    /line 3: the input ends inside/,
  )
})

t.test('the wrong input names the stage that is missing', async (t) => {
  const space = new Workspace(t, { 'in.sam': PAIRS })
  await space.refuses(
    'sam-parse in.sam | pair-group',
    /line 2: [^]*Run annotate-5p before pair-group/,
  )
  await space.refuses(
    `${upTo('annotate-5p')} | pick-best`,
    /^pick-best: stdin, line 2: expected a template with a dedupKey, found an alignment.\nRun pair-group and dedup-key before pick-best/,
  )
  await space.refuses(`${upTo('pair-group')} | pick-best`, /Run dedup-key before pick-best/)
  await space.refuses('annotate-5p in.sam', /found SAM.\nRun sam-parse before annotate-5p/)
})

t.test('other spellings of a stream give the same result', async (t) => {
  const lines = ['@CO\tZürich', ...simulate({ records: 4000 }), EVERY_TAG]
  const space = new Workspace(t, { 'in.sam': lines })
  const reversed = (_, value) =>
    value?.type ? Object.fromEntries(Object.entries(value).reverse()) : value
  for (const stage of ['sam-parse', 'dedup-key']) {
    const values = await space.json(upTo(stage))
    const clean = textOf(ndjson(values))
    const forms = {
      'CRLF and blank lines': clean.replaceAll('\n', '\r\n\r\n'),
      'byte-order mark, no final newline': `\ufeff${clean.trimEnd()}`,
      'UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le'),
      'trailing tabs': clean.replaceAll('\n', '\t\n'),
      'reordered keys': values.map((value) => JSON.stringify(value, reversed)),
      'pretty-printed': values.map((value) => JSON.stringify(value, null, 2)),
      'one line pretty-printed': values.map((value, i) =>
        JSON.stringify(value, null, i === 1700 ? 1 : 0),
      ),
      escapes: clean.replaceAll('lane1', 'l\\u0061ne1'),
      gzip: gzipSync(clean),
      'gzip twice': gzipSync(gzipSync(clean)),
      'one array': JSON.stringify(values),
      'one pretty array': JSON.stringify(values, null, 2),
    }
    for (const [form, content] of Object.entries(forms)) {
      space.write('in.ndjson', content)
      t.equal(
        await space.out(`< in.ndjson ${after(stage)}`),
        textOf(expectedLines(lines)),
        `${form}, after ${stage}`,
      )
    }
  }
})

t.test('a bad line is refused with its number, also deep in a stream', async (t) => {
  const space = new Workspace(t, { 'in.sam': simulate({ records: 6000 }) })
  const lines = await space.lines('sam-parse in.sam')
  const faults = [
    ['annotate-5p', /"flag":\d+/, '"flag":"99"', /bad .flag: expected a whole number/],
    ['annotate-5p', /"mapq":\d+/, '"mapq":256', /bad .mapq/],
    ['annotate-5p', /"pos":\d+/, '"pos":012', /not valid JSON/],
    ['annotate-5p', /"cigar":"/, '$&x', /bad CIGAR/],
    ['annotate-5p', /"qual":"/, '$& ', /bad QUAL/],
    ['annotate-5p', /"qname":"/, '$&\\é', /not valid JSON/],
    ['annotate-5p', /.*/, '[1]', /expected an object whose type/],
    ['annotate-5p', /.*/, lines[0], /a header line comes after/],
    ['annotate-5p', /}$/, `,"x":${'['.repeat(5000)}${']'.repeat(5000)}}`, /limit of 1000 levels/],
    ['sam-write', /"qname":"/, '$&\\t', /bad .qname/],
    ['sam-write', /"qual":"/, '$&F', /SEQ and QUAL differ/],
    ['sam-write', /"RG":"\w+"/, '"RG":{}', /bad .tags.RG/],
  ]
  for (const [stage, pattern, replacement, cause] of faults) {
    space.write('bad', lines.with(3000, lines[3000].replace(pattern, replacement)))
    await space.refuses(
      `${stage} bad -o out`,
      new RegExp(`^${stage}: bad, line 3001: .*${cause.source}`),
    )
  }
  await space.refuses(
    `echo '{"type":"header","format":2,"lines":[]}' | annotate-5p`,
    /the only version/,
  )
  await space.refuses(`yes | tr -d '\\n' | annotate-5p`, /limit of 256 MiB/)
})

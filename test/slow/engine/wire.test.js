// Streams of several chunks, so that some lines are scanned and others parsed.
import { gzipSync } from 'node:zlib'
import t from 'tap'
import { simulate } from '../../bench/simulate.js'
import { STAGES } from '../../support/commands.js'
import { expectedLines } from '../../support/model.js'
import { EVERY_TAG } from '../../support/sam.js'
import { textOf, Workspace } from '../../support/workspace.js'

const upTo = (stage) =>
  STAGES.slice(1, STAGES.indexOf(stage) + 1).reduce(
    (line, next) => `${line} | ${next}`,
    'sam-parse in.sam',
  )
const after = (stage) => `${STAGES.slice(STAGES.indexOf(stage) + 1).join(' | ')} --no-pg`
const ndjson = (lines) => lines.map((line) => JSON.stringify(line))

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
      t.ok(
        (await space.out(`< in.ndjson ${after(stage)}`)) === textOf(expectedLines(lines)),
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

import { DuckDBInstance } from '@duckdb/node-api'
import t from 'tap'
import { simulate } from '../bench/simulate.js'
import { chain } from '../support/commands.js'
import { expectedLines, isHeaderLine, parseSam } from '../support/model.js'
import { EVERY_TAG, HEADER, LONG_CIGAR, record, recordsOf } from '../support/sam.js'
import { textOf, Workspace } from '../support/workspace.js'

const duckdb = await (await DuckDBInstance.create()).connect()
const query = async (space, sql) =>
  (
    await duckdb.runAndReadAll(sql.replace('FILE', `'${space.path('out.parquet')}'`))
  ).getRowObjectsJS()

t.test('DuckDB reads every column, from several row groups', async (t) => {
  const lines = [...simulate({ records: 30_000 }), record('late', 0, 9, { tags: ['ZZ:Z:last'] })]
  const space = new Workspace(t, { 'in.sam': lines })
  await space.out('sam-dedup --no-pg in.sam -o out.parquet')
  const expected = recordsOf(expectedLines(lines))
    .map(parseSam)
    .map(({ tag, ...fields }) => {
      const length = (fields.cigar.match(/\d+(?=[MD])/g) ?? []).reduce(
        (sum, text) => sum + +text,
        0,
      )
      return {
        ...fields,
        rnext: fields.rnext === '=' ? fields.rname : fields.rnext,
        end: fields.flag & 4 ? null : BigInt(fields.pos + length - 1),
        NM: tag('NM') === undefined ? null : BigInt(tag('NM')),
        ZZ: tag('ZZ') ?? null,
      }
    })
  const rows = await query(space, 'select * exclude tags, tags.NM, tags.ZZ from FILE')
  const text = (list) => list.map((row) => Object.entries(row).join()).join('\n')
  t.ok(text(rows) === text(expected))
  t.ok((await query(space, 'select distinct row_group_id from parquet_metadata(FILE)')).length > 1)
  const header = await query(
    space,
    "select decode(value) as text from parquet_kv_metadata(FILE) where key = 'sam_header'",
  )
  t.same(header, [{ text: textOf(lines.filter(isHeaderLine)) }])
})

t.test('tags keep their types, also where names or types clash', async (t) => {
  const clash = record('clash', 0, 9, { tags: ['XA:i:1', 'xb:Z:lower', 'XA:i:2'] })
  const space = new Workspace(t, { 'in.sam': [...HEADER, EVERY_TAG, LONG_CIGAR, clash] })
  await space.out(chain({ 'sam-parse': 'in.sam', 'sam-write': '-o out.parquet' }))
  const [every, long, last] = await query(space, 'select cigar, tags from FILE')
  t.hasStrict(every.tags, {
    XA: 'q',
    XB: -2147483648n,
    XC: 4294967295n,
    XD: 1.5,
    XE: 3,
    XG: 'a "b" \\c',
    XH: '1AE3',
    XI: '',
    XJ: '7',
  })
  t.hasStrict(every.tags, { Ya: [-128n, 127n], Yf: [4294967295n], Yg: [0.25, 2], Yh: [], NM: null })
  t.ok(long.cigar === parseSam(LONG_CIGAR).cigar)
  t.hasStrict(last.tags, { XA: null, XA_2: 1n, xb_2: 'lower', XA_2_2: 2n })
})

t.test('a file with no records', async (t) => {
  const space = new Workspace(t, { 'in.sam': HEADER })
  await space.out('sam-dedup in.sam -O parquet > out.parquet')
  t.same(await query(space, 'select qname from FILE'), [])
})

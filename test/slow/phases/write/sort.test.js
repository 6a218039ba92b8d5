// --sort, against samtools sort.
import { DuckDBInstance } from '@duckdb/node-api'
import t from 'tap'
import { randomReference, simulate } from '../../../bench/simulate.js'
import { chain } from '../../../support/commands.js'
import { EVERY_TAG, HEADER, LONG_CIGAR, record } from '../../../support/sam.js'
import { sameLines } from '../../../support/same-lines.js'
import { needs, Workspace } from '../../../support/workspace.js'

const RECORDS = 30_000
const VIEW = 'samtools view --no-PG -h'
const SORT = 'samtools sort --no-PG -u'

t.test('the header and the order are those of samtools sort', needs('samtools'), async (t) => {
  const odd = [
    EVERY_TAG,
    LONG_CIGAR,
    ...[20, 4].map((flag) => record(`u${flag}`, flag, 0, { rname: '*', cigar: '*' })),
  ]
  const space = new Workspace(t, {
    'in.sam': [...simulate({ records: RECORDS }), ...odd],
    'other.sam': simulate({ records: RECORDS, seed: 2, libraries: 1 }),
  })
  await space.out('samtools view --no-PG -b in.sam -o in.bam; mkdir tmp')
  for (const [command, options] of [
    ['sam-dedup in.sam', '-O bam'],
    ['cat in.sam | sam-dedup --mark -@0', '--memory 64K'],
    ['sam-dedup --tag-duplicates --mark in.bam -@4', '-O bam --memory 1M'],
    ['sam-dedup in.bam --tap pick-best=/dev/null', ''],
    ['sam-dedup in.bam other.sam', '-u'],
    [chain({ 'sam-parse': 'in.bam' }), '-O bam --memory 1M'],
  ]) {
    const ours = `ulimit -n 64; ${command} --no-pg --tmp-dir tmp`
    const wanted = await space.lines(`${ours} -u | ${SORT} | ${VIEW}`)
    sameLines(t, await space.lines(`${ours} ${options} --sort | ${VIEW}`), wanted, command)
  }
})

t.test('CRAM, with its index and its checksum', needs('samtools', 'md5sum'), async (t) => {
  const space = new Workspace(t, {
    'in.sam': simulate({ records: RECORDS }),
    'ref.fa': randomReference(RECORDS).flatMap(({ name, bases }) => [`>${name}`, bases]),
  })
  await space.out(
    'sam-dedup in.sam --sort --write-index --write-md5 --reference ref.fa -o out.cram',
  )
  await space.out(`sam-dedup in.sam -u | ${SORT} --write-index -o theirs.bam`)
  for (const region of ['', 'chr2:20000-21000']) {
    const view = (file) => space.lines(`samtools view ${file} ${region} | cut -f 1-4,6,10,11`)
    sameLines(t, await view('out.cram'), await view('theirs.bam'), region)
  }
  t.equal(space.read('out.cram.md5'), (await space.out('md5sum out.cram')).slice(0, 32))
})

t.test(
  'many inputs, in every format, with 64 open files',
  needs('samtools', 'md5sum'),
  async (t) => {
    const inputs = Array.from({ length: 70 }, (_, i) => `${i}.sam`).join(' ')
    const space = new Workspace(t, {
      'in.sam': simulate({ records: RECORDS }),
      'ref.fa': randomReference(RECORDS).flatMap(({ name, bases }) => [`>${name}`, bases]),
    })
    // Each file gets a run of the records, so that the files joined again are in.sam.
    await space.out(`awk '/^@/ { for (i = 0; i < 70; i++) print > i ".sam"; next }
    { print > int(NR / 435) ".sam" }' in.sam`)
    const columns = 'cut -f 1-4'
    const wanted = await space.lines(
      `sam-dedup in.sam --mark -u | ${SORT} | samtools view | ${columns}`,
    )

    const duckdb = await (await DuckDBInstance.create()).connect()
    async function recordsIn(file) {
      if (file !== 'out.parquet') return space.lines(`samtools view -T ref.fa ${file} | ${columns}`)
      const query = `select qname, flag, coalesce(rname, '*'), pos from '${space.path(file)}'`
      return (await duckdb.runAndReadAll(query)).getRowsJS().map((row) => row.join('\t'))
    }
    for (const [file, options = ''] of [
      ['out.sam'],
      ['out.sam.gz'],
      ['out.bam', '--write-index'],
      ['out.cram', '--write-index --reference ref.fa'],
      ['out.parquet'],
    ]) {
      await space.out(
        `ulimit -n 64; sam-dedup ${inputs} --mark --sort --write-md5 --memory 256K -o ${file} ${options}`,
      )
      sameLines(t, await recordsIn(file), wanted, file)
      t.equal(space.read(`${file}.md5`), (await space.out(`md5sum ${file}`)).slice(0, 32))
    }
  },
)

t.test('Parquet keeps its floats, from SAM and from BAM', needs('samtools'), async (t) => {
  const records = [9, 2, 5].map((pos) => record(`r${pos}`, 0, pos, { tags: [`XF:f:${pos}`] }))
  const space = new Workspace(t, { 'in.sam': [...HEADER, ...records] })
  const duckdb = await (await DuckDBInstance.create()).connect()
  await space.out('samtools view -b in.sam -o in.bam')
  for (const input of ['in.sam', 'in.bam']) {
    await space.out(`sam-dedup ${input} --sort -o out.parquet`)
    const rows = await duckdb.runAndReadAll(
      `select pos, tags.XF from '${space.path('out.parquet')}'`,
    )
    t.same(
      rows.getRowsJS(),
      [2, 5, 9].map((pos) => [pos, pos]),
      input,
    )
  }
})

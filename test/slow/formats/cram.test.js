import { createHash } from 'node:crypto'
import t from 'tap'
import { randomReference, simulate } from '../../bench/simulate.js'
import { chain } from '../../support/commands.js'
import { expectedLines } from '../../support/model.js'
import { record, recordsOf } from '../../support/sam.js'
import { serve } from '../../support/server.js'
import { needs, Workspace } from '../../support/workspace.js'

const RECORDS = 5000
const REFERENCE = `'my $(ref).fa'`

async function withCram(t) {
  const fasta = randomReference(RECORDS).flatMap(({ name, bases }) => [`>${name}`, bases])
  const space = new Workspace(t, {
    'in.sam': simulate({ records: RECORDS }),
    'my $(ref).fa': fasta,
  })
  await space.out(`samtools sort in.sam -o in.cram --reference ${REFERENCE}`)
  return space
}

t.test('CRAM in and out', needs('samtools'), async (t) => {
  const space = await withCram(t)
  const expected = recordsOf(expectedLines(await space.lines('samtools view -h in.cram')))
  const reference = `--reference ${REFERENCE}`
  t.same(recordsOf(await space.lines(`cat in.cram | sam-dedup ${reference}`)), expected)
  for (const command of ['sam-dedup in.cram', chain({ 'sam-parse': `in.cram ${reference}` })]) {
    t.same(
      await space.lines(
        `${command} ${reference} -o out.cram; samtools view --input-fmt-option decode_md=0 out.cram`,
      ),
      expected,
    )
    t.equal(space.bytes('out.cram').toString('latin1', 0, 6), 'CRAM\x03\x00', 'version 3.0')
  }
})

t.test('what the manual says that CRAM does not keep', needs('samtools'), async (t) => {
  const header = ['@SQ\tSN:chr1\tLN:100', '@RG\tID:g']
  const space = new Workspace(t, {
    'ref.fa': ['>chr1', 'A'.repeat(100)],
    'in.sam': [
      ...header,
      record('cigar', 0, 5, { cigar: '2=1X1M' }),
      record('unmapped', 4, 10, { mapq: 33 }),
      record('unpaired', 0, 20, { rnext: '=', pnext: 77 }),
      record('tags', 0, 30, { tags: ['RG:Z:g', 'NM:i:0'] }),
    ],
  })
  await space.out('sam-dedup in.sam --reference ref.fa -o out.cram')
  t.same(await space.lines('samtools view --input-fmt-option decode_md=0 out.cram'), [
    record('cigar', 0, 5, { cigar: '4M' }),
    record('unmapped', 4, 10, { mapq: 0, cigar: '*' }),
    record('unpaired', 0, 20, { rnext: '*', pnext: 77 }),
    record('tags', 0, 30, { tags: ['NM:i:0', 'RG:Z:g'] }),
  ])
})

t.test('the index is what samtools index makes', needs('samtools'), async (t) => {
  const space = await withCram(t)
  const reference = `--reference ${REFERENCE}`
  for (const [command, index] of [
    ['sam-dedup in.cram --write-index -o out.cram', 'out.cram.crai'],
    ['sam-parse in.sam | sam-write --sort -O cram --index-file named > out.cram', 'named'],
  ]) {
    await space.out(`${command} ${reference}; samtools index out.cram theirs.crai`)
    t.same(await space.lines(`gzip -dc < ${index}`), await space.lines('gzip -dc < theirs.crai'))
  }
  await space.refuses(`sam-dedup in.sam --write-index -o bad.cram ${reference}`, /Add --sort/)
  // No two neighbours in this stream are out of order, but the records are.
  space.write('four.sam', [
    '@SQ\tSN:chr1\tLN:99',
    ...[1, 3, 2, 4].map((pos) => record(`r${pos}`, 0, pos)),
  ])
  const shuffled = 'sam-parse four.sam > lines; for n in 1 3 2 5 4 6; do sed -n ${n}p lines; done'
  await space.refuses(
    `${shuffled} | sam-write --write-index -o bad.cram ${reference}`,
    /record 3[^]*Add --sort/,
  )
  t.notMatch(space.list().join(), /bad/)
})

t.test(
  'version 3.0 is asked for, since samtools 1.22 would write 3.1',
  needs('samtools'),
  async (t) => {
    const space = await withCram(t)
    const samtools = (await space.out('command -v samtools')).trim()
    // A later option wins, so this stand-in changes the default alone.
    const stand = `[ "$1" = view ] && shift && set -- view --output-fmt-option version=3.1 "$@"`
    space.write('tools/samtools', ['#!/bin/sh', stand, `exec '${samtools}' "$@"`])
    await space.out(`chmod +x tools/samtools; PATH=$PWD/tools:$PATH
    sam-dedup in.sam -o ours.cram --reference ${REFERENCE}
    samtools view -C in.sam -o default.cram --reference ${REFERENCE}`)
    t.same([...space.bytes('default.cram').subarray(4, 6)], [3, 1])
    t.same([...space.bytes('ours.cram').subarray(4, 6)], [3, 0])
  },
)

t.test(
  'a missing reference or a failure of samtools fails the run',
  needs('samtools'),
  async (t) => {
    const space = await withCram(t)
    await space.refuses('sam-dedup in.sam -o out.cram', /needs a reference[^]*--reference/)
    await space.refuses(
      'sam-dedup in.sam -o out.cram --reference none.fa',
      /none.fa: cannot read the reference/,
    )
    await space.refuses('head -c 9000 in.cram | sam-dedup -o out.bam', /samtools failed|cut short/)
    await space.refuses('head -c -38 in.cram | sam-dedup -o out.bam', /end marker is missing/)
    await space.refuses('rm my*; sam-dedup in.cram -o out.bam', /samtools failed[^]*--reference/)
    t.same(space.list(), ['in.cram', 'in.sam'])
  },
)

t.test('what samtools says of a wrong reference is passed on', needs('samtools'), async (t) => {
  const space = new Workspace(t, {
    'in.sam': simulate({ records: 10 }),
    'other.fa': ['>other', 'ACGT'],
  })
  t.match(
    (await space.run('sam-dedup in.sam -o out.cram --reference other.fa')).stderr,
    /samtools.*reference/i,
  )
})

t.test('a samtools that is missing or dies', async (t) => {
  const space = new Workspace(t, {
    'in.sam': simulate({ records: 10 }),
    'in.cram': 'CRAM\x03\x00',
    'ref.fa': '',
  })
  const alone = `mkdir -p tools; ln -sf '${process.execPath}' $(command -v sam-dedup) tools; PATH=$PWD/tools sam-dedup`
  for (const options of ['in.cram', 'in.sam -o out.cram --reference ref.fa']) {
    await space.refuses(`${alone} ${options}`, /not on PATH.\nInstall samtools/)
  }
  space.write('tools/samtools', '#!/bin/sh\necho "out of luck" >&2; exit 3\n')
  await space.refuses(
    `chmod +x tools/samtools; ${alone} in.sam -o out.cram --reference ref.fa`,
    /samtools failed.*out of luck/,
  )
  t.notOk(space.list().includes('out.cram'))
})

const TINY = { 'right.fa': ['>chr1', 'ACGTACGTA'], 'wrong.fa': ['>chr1', 'TTTTACGTA'] }
const M5 = createHash('md5').update('ACGTACGTA').digest('hex')

t.test('CRAM keeps the tags that it is given, and gains none', needs('samtools'), async (t) => {
  const records = [record('a', 0, 1), record('b', 0, 5, { tags: ['NM:i:3', 'MD:Z:1C0G0T0'] })]
  const space = new Workspace(t, { ...TINY, 'in.sam': ['@SQ\tSN:chr1\tLN:9', ...records] })
  const lines = await space.lines(
    'sam-dedup in.sam -O cram --reference right.fa | sam-dedup --no-decode-md',
  )
  t.same(recordsOf(lines), records)
})

t.test('what the manual says that CRAM does not keep', needs('samtools'), async (t) => {
  const records = (cigar, mapq) => [
    record('a', 0, 1, { cigar }),
    record('u', 4, 1, { cigar: '*', mapq }),
  ]
  const space = new Workspace(t, {
    ...TINY,
    'in.sam': ['@SQ\tSN:chr1\tLN:9', ...records('1=3X', 7)],
  })
  const lines = await space.lines(
    'sam-dedup in.sam -O cram --reference right.fa | sam-dedup --no-decode-md',
  )
  t.same(recordsOf(lines), records('4M', 0))
})

t.test("a reference that the header's M5 contradicts", needs('samtools'), async (t) => {
  const header = `@SQ\tSN:chr1\tLN:9\tM5:${M5.toUpperCase()}`
  const space = new Workspace(t, { ...TINY, 'in.sam': [header, record('a', 0, 1)] })
  for (const command of ['sam-dedup in.sam', 'sam-parse in.sam | sam-write']) {
    await space.refuses(`${command} -o out.cram --reference wrong.fa`, /wrong.fa: .*"chr1".*M5/)
  }
  t.notOk(space.list().includes('out.cram'))
  await space.out('touch out.crai out.cram.crai; sam-dedup in.sam -o out.cram --reference right.fa')
  t.notMatch(space.list().join(), /crai/, 'stale indexes go')
  const mixed = await space.lines(
    'sam-dedup --mark --no-decode-md --reference right.fa out.cram in.sam',
  )
  t.same(recordsOf(mixed), [record('a', 0, 1), record('a', 1024, 1)], 'one of several inputs')
})

t.test('no reference is fetched', needs('samtools'), async (t) => {
  let requests = 0
  const host = await serve(t, (_, response) => response.writeHead(404).end(`${++requests}`))
  const header = `@SQ\tSN:chr1\tLN:9\tM5:${M5}\tUR:http://${host}/right.fa`
  const space = new Workspace(t, { ...TINY, 'in.sam': [header, record('a', 0, 1)] })
  space.write('other.fa', ['>other', 'ACGT'])
  await space.out('samtools view -C -T right.fa in.sam -o local.cram; rm right.fa*')
  await space.out('samtools reheader <(head -1 in.sam) local.cram > in.cram')
  for (const variables of ['', `no_proxy='*' REF_PATH=http://${host}/%s`]) {
    await space.refuses(
      `${variables} sam-dedup in.cram -o out.sam`,
      /samtools failed[^]*--reference/,
    )
    await space.run(`${variables} sam-dedup in.sam -o out.cram --reference other.fa`)
  }
  t.equal(requests, 0)
  await space.run(`no_proxy='*' samtools view in.cram`)
  if (requests === 0) t.comment('this samtools fetches nothing anyway')
})

// What other tools make of the tags that we write. Each input in mate-tags/ says in @CO what it shows.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { ROOT } from '../../support/commands.js'
import { needs, Workspace } from '../../support/workspace.js'

const input = (name) => readFileSync(join(ROOT, `test/slow/peers/mate-tags/${name}.sam`))
const REFERENCE = ['chr1', 'chr2', 'chrM'].flatMap((name) => [`>${name}`, 'ACGT'.repeat(500)])
const mateTagsOf = (lines) => lines.map((line) => line.match(/(?<=\t)M[QC]:\S*/g)?.join(' ') ?? '')

const EXPECTED = {
  'mate-tags-supplementary': ['MQ:i:41 MC:Z:20M', 'MQ:i:41 MC:Z:20M', 'MQ:i:60 MC:Z:12M8S'],
  'mate-tags-unmapped-mate': ['', 'MQ:i:60 MC:Z:20M', '', 'MQ:i:60 MC:Z:20M'],
}

for (const [name, expected] of Object.entries(EXPECTED)) {
  t.test(name, needs('samtools', 'PicardCommandLine'), async (t) => {
    const space = new Workspace(t, { 'in.sam': input(name) })
    await space.out('sam-dedup in.sam --mark --mate-tags -o out.bam')
    const tags = mateTagsOf(await space.lines('samtools view out.bam'))
    t.same(tags.slice(0, expected.length), expected)
    t.has(await space.run('samtools sort --template-coordinate out.bam -o sorted.bam'), {
      status: 0,
    })
    t.match(
      await space.out('PicardCommandLine ValidateSamFile I=out.bam IGNORE_WARNINGS=true'),
      'No errors found',
    )
  })
}

t.test("in CRAM, MC is the mate's CIGAR as it is read back", needs('samtools'), async (t) => {
  const space = new Workspace(t, { 'in.sam': input('mate-cigar-in-cram'), 'ref.fa': REFERENCE })
  const command = 'sam-dedup in.sam --mate-tags --reference ref.fa -o out.cram'
  for (const run of [command, await space.out(`${command} --plan`), `${command} --sort`]) {
    await space.out(run)
    const records = await space.lines('samtools view -T ref.fa out.cram')
    t.same(
      records.map((line) => line.split('\t')[5]),
      ['20M', '20M'],
    )
    t.same(mateTagsOf(records), ['MQ:i:60 MC:Z:20M', 'MQ:i:60 MC:Z:20M'], run)
  }
})

t.test('a copied ML still works in samtools mpileup -M', needs('samtools'), async (t) => {
  const tags = ['XS:A:+', 'MM:Z:C+m,0,0;', 'ML:B:C,200,10', 'de:f:0', 'XH:H:1AE3']
  const record = ['r', 0, 'c', 1, 60, '4M', '*', 0, 0, 'ACGC', 'IIII', ...tags].join('\t')
  const space = new Workspace(t, { 'in.sam': ['@SQ\tSN:c\tLN:999', record] })
  await space.out(`sam-dedup in.sam -o in.bam
    sam-dedup in.bam --add-tags 'r => ({ ...r.tags, ZS: r.setSize })' -o out.bam`)
  t.same(await space.lines('samtools view out.bam'), [`${record}\tZS:i:1`])
  t.match(await space.out('samtools mpileup -M out.bam'), 'C[+m200]')
})

import t from 'tap'
import { formatOf } from '../../../dist/src/phases/write/output-format.js'
import { HEADER, pair } from '../../support/sam.js'
import { Workspace } from '../../support/workspace.js'

const space = new Workspace(t, { 'in.sam': [...HEADER, ...pair('a')] })

t.test('-u and --level are refused together', (t) =>
  new Workspace(t).refuses('sam-dedup -u --level 6', /-u and --level contradict each other/, 2),
)

t.test('a name that promises NDJSON brings a warning, and SAM', async (t) => {
  t.match(await space.run('sam-dedup -q in.sam -o out.ndjson'), {
    status: 0,
    stderr: 'out.ndjson will hold sam, not NDJSON',
  })
  t.match(space.read('out.ndjson'), /^@/)
})

t.test('so does the name of any other format that we do not write', async (t) => {
  const warningsFor = (output, outputFormat) => {
    const warnings = []
    formatOf({ output, outputFormat }, (warning) => warnings.push(warning))
    return warnings
  }
  t.match(warningsFor('out.bed'), ['out.bed will hold sam, not BED'])
  t.match(warningsFor('out.FASTQ.gz'), ['will hold sam.gz, not FASTQ'])
  t.match(warningsFor('out.bam.gz'), [/will hold sam.gz, not bam.*end the name with .bam,/])
  t.match(warningsFor('out.CRAM.bgz'), ['will hold sam.gz, not cram'])
  t.match(warningsFor('out.parquet.gz'), ['will hold sam.gz, not parquet'])
  t.match(warningsFor('out.cram.gz', 'bam'), ['will hold bam, not cram'])
  t.same(warningsFor('out.bam.gz', 'bam'), [])
  for (const name of ['out.sam.gz', 'out.bed.bam', 'out.txt', 'out']) t.same(warningsFor(name), [])
})

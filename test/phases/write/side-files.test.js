// The files that are written beside the output: its index and its checksum.
import { createHash } from 'node:crypto'
import { gunzipSync } from 'node:zlib'
import { dedup } from 'sam-dedup'
import t from 'tap'
import { QUIET } from '../../support/library.js'
import { HEADER, pair } from '../../support/sam.js'
import { Workspace } from '../../support/workspace.js'

const SORTED = [...HEADER, ...pair('a')]

function write(space, output, { indexFile, ...options }) {
  const files = { input: space.path('in.sam'), output: space.path(output) }
  return dedup({ ...QUIET, ...files, indexFile: indexFile && space.path(indexFile), ...options })
}

t.test('--write-md5 writes the 32 digits alone, for every format', async (t) => {
  const space = new Workspace(t, { 'in.sam': SORTED })
  for (const name of ['out.sam', 'out.sam.gz', 'out.bam', 'out.parquet']) {
    await write(space, name, { writeMd5: true })
    t.equal(space.read(`${name}.md5`), createHash('md5').update(space.bytes(name)).digest('hex'))
  }
})

t.test('--index-file names the index, and its extension chooses the kind', async (t) => {
  const space = new Workspace(t, { 'in.sam': SORTED, 'out.bam.bai': 'stale' })
  await write(space, 'out.bam', { indexFile: 'out.bai', writeIndex: true })
  t.same(space.list(), ['in.sam', 'out.bai', 'out.bam'])
  t.equal(space.bytes('out.bai').toString('latin1', 0, 4), 'BAI\x01')
  await write(space, 'out.bam', { indexFile: 'other.csi' })
  t.equal(gunzipSync(space.bytes('other.csi')).toString('latin1', 0, 4), 'CSI\x01')
})

t.test('what cannot be written is refused, and nothing appears', async (t) => {
  const space = new Workspace(t, { 'in.sam': SORTED })
  for (const [output, options, message] of [
    ['out.sam', { indexFile: 'out.bai' }, /--index-file needs a BAM file or a CRAM file/],
    ['out.bam', { indexFile: 'out.crai' }, /bam output cannot have a .crai index/],
    ['out.bam', { indexFile: 'out.bam' }, /both the output and --index-file/],
    ['out.bam', { indexFile: 'in.sam' }, /both the input and --index-file/],
    ['out.bam', { indexFile: 'none/out.bai' }, /out.bai: cannot write it/],
    ['out.bam', { writeMd5: true, stats: space.path('out.bam.md5') }, /both the checksum and/],
  ]) {
    await t.rejects(write(space, output, options), message)
  }
  await space.refuses('sam-dedup in.sam --write-md5', /--write-md5 needs an output file/, 2)
  space.write('in.sam', ['@SQ\tSN:chr1\tLN:800000000', ...pair('a', { at: 2 ** 29 })])
  await t.rejects(write(space, 'out.bam', { indexFile: 'out.bai' }), /BAI index cannot hold[^]*csi/)
  space.write('in.sam', [...SORTED, ...pair('b', { at: 50 })])
  await t.rejects(write(space, 'out.bam', { indexFile: 'i', writeMd5: true }), /record 3[^]*--sort/)
  t.same(space.list(), ['in.sam'])
})

t.test('a checksum that the run does not renew is warned of', async (t) => {
  const space = new Workspace(t, { 'in.sam': SORTED, 'out.bam.md5': 'stale' })
  const warnings = []
  const onWarning = (message) => warnings.push(message)
  await write(space, 'out.bam', { onWarning })
  await write(space, 'out.bam', { onWarning, writeMd5: true })
  t.match(warnings, { length: 1, 0: 'out.bam.md5 is the checksum of an earlier' })
})

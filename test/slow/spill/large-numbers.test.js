// Record indexes and file offsets beyond 2^32, injected since no test can afford to reach them.
import { dedup } from 'sam-dedup'
import t from 'tap'
import { IndexBuilder } from '../../../dist/src/formats/index/index-builder.js'
import { ScannedChunk } from '../../../dist/src/formats/records/scanned-chunk.js'
import { IndexEntry } from '../../../dist/src/kernels/binding/abi.js'
import { Header } from '../../../dist/src/model/header.js'
import { RecordBits } from '../../../dist/src/phases/edit/record-bits.js'
import { Budget } from '../../../dist/src/spill/budget.js'
import { TempFile } from '../../../dist/src/spill/temp-file.js'
import { simulate } from '../../bench/simulate.js'
import { block } from '../../support/bgzf.js'
import { QUIET } from '../../support/library.js'
import { expectedLines } from '../../support/model.js'
import { HEADER } from '../../support/sam.js'
import { sameLines } from '../../support/same-lines.js'
import { linesOf, Workspace } from '../../support/workspace.js'

const LINES = [...simulate({ records: 6000 })]
const FIRST = 2 ** 32 - 3000

t.test('indexes on the wire', async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  for (const first of [FIRST, 2 ** 52]) {
    space.write(
      'in.ndjson',
      (await space.out('sam-parse in.sam')).replace(
        /(?<="index":)\d+/g,
        (index) => first + Number(index),
      ),
    )
    const text = await space.out(
      'annotate-5p in.ndjson | pair-group --memory 99K | dedup-key | pick-best | sam-write --no-pg',
    )
    sameLines(t, linesOf(text), expectedLines(LINES))
  }
})

t.test('indexes in a replay', async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  const [{ at }, { range }] = [ScannedChunk.prototype, RecordBits.prototype]
  t.teardown(() => {
    ScannedChunk.prototype.at = at
    RecordBits.prototype.range = range
  })
  // The steps and the verdicts see each record under a higher index than the store does.
  ScannedChunk.prototype.at = function (place) {
    return at.call(this, place, FIRST + this.firstIndex + place)
  }
  RecordBits.prototype.range = function (first, count) {
    return range.call(this, FIRST + first, count)
  }
  const files = { input: space.path('in.sam'), output: space.path('out.sam') }
  await dedup({ ...QUIET, ...files, memory: '64K', threads: 0, noPg: true })
  sameLines(t, linesOf(space.read('out.sam')), expectedLines(LINES))
})

t.test('offsets in the copy of an input, and in spills', async (t) => {
  const space = new Workspace(t, { 'in.sam': LINES })
  await space.out('gzip -k in.sam; sam-parse in.sam | sam-write --no-pg -O bam | gzip > in.bam.gz')
  let opened = 0
  const { guard } = TempFile.prototype
  t.teardown(() => (TempFile.prototype.guard = guard))
  // The constructor calls it to open the file.
  TempFile.prototype.guard = function (action) {
    if (this.end === 0) {
      this.end = 2 ** 32 - 1000
      opened++
    }
    return guard.call(this, action)
  }
  for (const input of ['in.sam.gz', 'in.bam.gz']) {
    await dedup({
      ...QUIET,
      input: space.path(input),
      output: space.path('out.sam'),
      noPg: true,
      memory: '64K',
      threads: 2,
    })
    sameLines(t, linesOf(space.read('out.sam')), expectedLines(LINES), input)
  }
  t.ok(opened > 6, `${opened} temp files were opened`)
})

t.test('offsets in an index', (t) => {
  const builder = new IndexBuilder('bai', new Header(HEADER), 'in', new Budget(1e6))
  builder.offset = 2 ** 40 + 1
  builder.add(block(Buffer.alloc(50)), Buffer.alloc(IndexEntry.Bytes))
  // After the magic, the counts of references and bins, the first bin and its count of chunks.
  t.equal(Buffer.concat([...builder.encode()]).readBigUInt64LE(20), (2n ** 40n + 1n) << 16n)
  t.end()
})

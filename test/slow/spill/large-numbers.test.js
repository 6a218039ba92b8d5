// Record indexes and file offsets beyond 2^32, injected since no test can afford to reach them.
import { dedup } from 'sam-dedup'
import t from 'tap'
import { Run } from '../../../dist/src/run/run.js'
import { IndexBuilder } from '../../../dist/src/formats/index/index-builder.js'
import { IndexEntry } from '../../../dist/src/kernels/binding/abi.js'
import { Header } from '../../../dist/src/model/header.js'
import { PIPELINE_OPTIONS } from '../../../dist/src/pipeline/index.js'
import { lineStages } from '../../../dist/src/pipeline/assemble.js'
import { MainThread } from '../../../dist/src/pipeline/main-thread.js'
import { Replayer } from '../../../dist/src/pipeline/replay.js'
import { Budget } from '../../../dist/src/spill/budget.js'
import { TempFile } from '../../../dist/src/spill/temp-file.js'
import { STAGES } from '../../../dist/src/stages/index.js'
import { checkOptions } from '../../../dist/src/stages/table/settings.js'
import { simulate } from '../../bench/simulate.js'
import { block } from '../../support/bgzf.js'
import { QUIET } from '../../support/library.js'
import { expectedLines, verdictsOf } from '../../support/model.js'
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
  const given = { ...QUIET, input: space.path('in.sam'), memory: '64K', threads: 0 }
  const settings = checkOptions(PIPELINE_OPTIONS, given, { keys: [] })
  const run = new Run({ ...settings, willReplay: true })
  t.teardown(() => run.close())
  const main = await MainThread.open(STAGES, settings, run)
  let replayer
  for await (const message of (await lineStages([STAGES[0]], settings, run))[0].finish()) {
    if (message.type === 'start') {
      replayer = new Replayer({ steps: await main.stepsFor(message), start: message, main, run })
    } else if (message.type === 'alignments') {
      for (const record of message.items) record.index += FIRST
      await replayer.add(message)
    } else await replayer.decide(message.line)
  }
  const actions = replayer.verdicts.actionsOf(FIRST, 7000, true)
  t.same(
    [...actions.keys()].filter((i) => actions[i]),
    [...verdictsOf(LINES).duplicates].sort((a, b) => a - b),
  )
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

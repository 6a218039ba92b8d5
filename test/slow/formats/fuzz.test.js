// Whatever the damage, a reader gives every record or a message for the user.
import { deepStrictEqual as same, ok } from 'node:assert'
import { gunzipSync } from 'node:zlib'
import t from 'tap'
import { formatRecord } from '../../../dist/src/formats/sam/fields.js'
import { borrowBuffer, returnBuffer } from '../../../dist/src/io/buffer-pool.js'
import { startTask } from '../../../dist/src/kernels/binding/wasm.js'
import { WireDecoder } from '../../../dist/src/phases/read/lines/wire-decoder.js'
import { runPipeline, runStage } from '../../../dist/src/pipeline/index.js'
import { acceptedBy } from '../../../dist/src/stages/index.js'
import { DedupError } from '../../../dist/src/util/errors.js'
import { decodeText } from '../../../dist/src/util/text.js'
import { simulate } from '../../bench/simulate.js'
import { bgzf, firstRecordAt } from '../../support/bgzf.js'
import { mutate } from '../../support/mutate.js'
import { seededRandom } from '../../support/random.js'
import { EVERY_TAG, record } from '../../support/sam.js'
import { settingsOf, stageNamed } from '../../support/stage.js'
import { Workspace } from '../../support/workspace.js'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 600)
const SEED = Number(process.env.FUZZ_SEED ?? 1)

const space = new Workspace(t, {
  'in.sam': [
    ...simulate({ records: 8 }),
    EVERY_TAG,
    record('q"\\/1', 1, 1, { qual: '"\\FF', tags: ['XA:A:x', 'XH:H:1A'] }),
  ],
})
await space.out(
  'sam-parse in.sam | tee 1.ndjson | annotate-5p | pair-group | dedup-key | tee 4.ndjson | sam-write -o in.bam',
)

const settings = (input, more) =>
  settingsOf({ input: space.write('mutant', input), output: space.path('out'), ...more })
const countLines = (bytes, pattern) =>
  bytes
    .toString('latin1')
    .split('\n')
    .filter((line) => pattern.test(line)).length
const OWN = String.raw`{"a": [1.5e3,true,null,"\u00e9\né"],"b":{}}`
const RECORD = /^(?!@).*[^\s]/s

async function fuzz(t, original, attempt) {
  const random = seededRandom(SEED)
  let refusals = 0
  for (let round = 0; round < ROUNDS; round++) {
    const mutant = mutate(original, random)
    await attempt(mutant, round).catch((error) => {
      if (!(error instanceof DedupError)) throw new Error(`round ${round}: ${error.stack}`)
      ok(/^.*(mutant|plugin).*\.\n.+\.$/.test(error.message), error.message)
      refusals++
    })
  }
  t.ok(refusals > ROUNDS / 10, `${refusals} of ${ROUNDS} refused`)
}

const FORMATS = ['sam', 'bam']

t.test('SAM', (t) =>
  fuzz(t, space.bytes('in.sam'), async (mutant, round) => {
    const outputFormat = FORMATS[round % 2]
    const { records } = await runPipeline(
      settings(mutant, { mark: true, outputFormat, tagDuplicates: round % 3 === 0 }),
    )
    same(records, countLines(mutant, RECORD))
    if (outputFormat === 'sam') same(countLines(space.bytes('out'), RECORD), records)
  }),
)

t.test('BAM', (t) =>
  fuzz(t, gunzipSync(space.bytes('in.bam')), async (mutant, round) => {
    const tap = round % 3 === 0 ? { 'pick-best': '/dev/null' } : {}
    const { records } = await runPipeline(
      settings(bgzf(mutant, 900), { mark: true, outputFormat: FORMATS[round % 2], tap }),
    )
    let count = 0
    for (let at = firstRecordAt(mutant); at < mutant.length; at += 4 + mutant.readUInt32LE(at)) {
      count++
    }
    same(records, count)
  }),
)

t.test('BGZF', async (t) => {
  const expected = await space.out('sam-dedup --no-pg in.bam')
  await fuzz(t, space.bytes('in.bam'), async (mutant) => {
    await runPipeline(settings(mutant))
    same(space.read('out'), expected)
  })
})

for (const [stage, file] of [
  ['annotate-5p', '1.ndjson'],
  ['sam-write', '1.ndjson'],
  ['pick-best', '4.ndjson'],
]) {
  t.test(`NDJSON into ${stage}`, (t) =>
    fuzz(t, space.bytes(file), async (mutant) => {
      await runStage(stageNamed(stage), settings(mutant, { mark: true }))
      const isSam = stage === 'sam-write'
      const records = (text) =>
        text.toString().split(/\{"type":"(?:alignment|template)"/).length - 1
      ok(
        (isSam ? countLines(space.bytes('out'), RECORD) : records(space.bytes('out'))) >=
          records(mutant),
      )
    }),
  )
}

t.test('a line that the kernel scans means what it means when parsed and checked', (t) => {
  const random = seededRandom(SEED)
  const [header, ...lines] = [
    ...space.read('4.ndjson').split('\n').slice(0, -2),
    ...space.read('1.ndjson').split('\n').slice(1, -2),
  ].map((line, i) => (i % 2 ? line.replace(',"', `,"own":${OWN},"`) : line))
  const FIELDS = ['index', 'qname', 'flag', 'rname', 'pos', 'mapq', 'qual']
  let scanned = 0
  for (const stage of ['pick-best', 'sam-write']) {
    const decoder = new WireDecoder('mutant', acceptedBy(stageNamed(stage)))
    decoder.decode([{ value: JSON.parse(header) }])
    for (let round = 0; round < 40 * ROUNDS; round++) {
      const mutant = mutate(Buffer.from(random.pick(lines)), random)
      const buffer = borrowBuffer()
      const text = buffer.subarray(0, Buffer.concat([mutant, Buffer.of(10)]).copy(buffer))
      const { alignments, templates, lineCount } = decoder.scan(text, 2)
      const [item] = [...alignments, ...templates]
      if (item && lineCount === 1) {
        scanned++
        const value = JSON.parse(decodeText(mutant))
        returnBuffer(decoder.decode([{ value: structuredClone(value) }])[0].batch.text)
        if (stage === 'pick-best' && item.key) {
          same(
            [item.library.name, item.key.text],
            [value.library ?? 'Unknown Library', value.dedupKey],
          )
        }
        ;(value.alignments ?? [value]).forEach((line, i) => {
          const alignment = item.alignments?.[i] ?? item
          for (const field of FIELDS) same(alignment[field], line[field])
          if (value.alignments && stage === 'pick-best') {
            same([alignment.fivePrime, alignment.totalQuality], [line.fivePrime, line.totalQuality])
          }
          const wasm = startTask()
          same(wasm.slice(alignment.toSam(wasm, 'short')).toString(), formatRecord(line, 'short'))
        })
      }
      returnBuffer(buffer)
    }
  }
  t.ok(scanned > ROUNDS, `${scanned} scanned`)
  t.end()
})

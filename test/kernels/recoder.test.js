import { deepStrictEqual as same, ok } from 'node:assert'
import { constants, deflateRawSync, gunzipSync } from 'node:zlib'
import fc from 'fast-check'
import t from 'tap'
import { listBlocks } from '../../dist/src/formats/bgzf/block.js'
import { compressToBlocks } from '../../dist/src/formats/bgzf/compress.js'
import { inflateBlocks } from '../../dist/src/formats/bgzf/inflate.js'
import { recode } from '../../dist/src/formats/bgzf/recoder.js'
import { BlockWriter } from '../../dist/src/formats/bgzf/writer.js'
import { startTask } from '../../dist/src/kernels/binding/wasm.js'
import { simulate } from '../bench/simulate.js'
import { block, END_MARKER, pieces } from '../support/bgzf.js'
import { expectedLines } from '../support/model.js'
import { seededRandom } from '../support/random.js'
import { recordsOf } from '../support/sam.js'
import { needs, textOf, Workspace } from '../support/workspace.js'

const DEFLATERS = {
  dynamic: (bytes) => deflateRawSync(bytes),
  stored: (bytes) => deflateRawSync(bytes, { level: 0 }),
  fixed: (bytes) => deflateRawSync(bytes, { strategy: constants.Z_FIXED }),
  runs: (bytes) => deflateRawSync(bytes, { strategy: constants.Z_RLE }),
  'no matches': (bytes) => deflateRawSync(bytes, { strategy: constants.Z_HUFFMAN_ONLY }),
  'many blocks': (bytes) => deflateRawSync(bytes, { memLevel: 1 }),
  'mixed blocks': (bytes) =>
    Buffer.concat([
      deflateRawSync(bytes.subarray(0, 500), { level: 0, finishFlush: constants.Z_SYNC_FLUSH }),
      deflateRawSync(bytes.subarray(500)),
    ]),
}

/** Records that copy parts of earlier ones, over an alphabet of any size and skew. */
function makeRecords(random, count) {
  const [alphabet, skew] = [random.pick([1, 4, 60, 256]), random.pick([1, 12])]
  const records = []
  while (records.length < count) {
    const bytes = Buffer.from(
      random.bytes(1 + random.below(900)).map(() => alphabet * random() ** skew),
    )
    if (records.length > 0 && random() < 0.8) {
      random.pick(records.slice(-40)).copy(bytes, random.below(bytes.length))
    }
    records.push(bytes)
  }
  return records
}

/** `edits` has the new bytes of each record, or nothing for one that is cut. */
function recoded(members, records, edits) {
  const wasm = startTask()
  const damaged = (_, cause) => new Error(cause)
  const compressed = { at: wasm.copyIn(members), length: members.length }
  const { content, blocks } = inflateBlocks(wasm, compressed, {
    keepMatches: true,
    checkCrc: true,
    damaged,
  })
  ok(wasm.slice(content).equals(Buffer.concat(records)), 'inflate agrees with zlib')
  let at = content.at
  const kept = records
    .map(({ length }) => ({ at: (at += length) - length, length }))
    .filter((_, i) => edits[i])
  const bytes = Buffer.concat(edits.filter(Boolean))
  const edited = { at: wasm.copyIn(bytes), length: bytes.length }
  const writer = new BlockWriter(wasm, bytes.length)
  recode(wasm, { blocks, kept, edited }, writer)
  return Buffer.from(wasm.slice(writer.written))
}

function checkBlocks(bytes, content) {
  same(listBlocks(bytes).at(-1)?.end ?? 0, bytes.length)
  ok(gunzipSync(Buffer.concat([bytes, END_MARKER])).equals(content))
}

t.test('zlib inflates a recoded stream to the edited content', (t) => {
  const kinds = fc.constantFrom(...Object.keys(DEFLATERS))
  const share = fc.constantFrom(0, 0, 0.01, 0.05, 0.12, 0.3, 0.9, 1)
  const holds = fc.property(
    fc.nat(),
    kinds,
    share,
    share,
    fc.constantFrom(700, 20_000, 55_000),
    (seed, kind, cut, altered, size) => {
      const random = seededRandom(seed)
      const records = makeRecords(random, random.below(400))
      const members = Buffer.concat(
        pieces(Buffer.concat(records), size).map((piece) => block(piece, DEFLATERS[kind](piece))),
      )
      const edits = records.map((bytes) => {
        const copy = Buffer.from(bytes)
        if (random() < altered) copy[random.below(copy.length)] ^= 4
        return random() < cut ? undefined : copy
      })
      checkBlocks(recoded(members, records, edits), Buffer.concat(edits.filter(Boolean)))
    },
  )
  t.doesNotThrow(() => fc.assert(holds, { seed: 4, numRuns: 400 }))
  t.end()
})

t.test('a full block that no longer compresses is split', (t) => {
  const [full, noise] = [Buffer.alloc(65_536), seededRandom(1).bytes(65_536)]
  t.doesNotThrow(() => checkBlocks(recoded(block(full), [full], [noise]), noise))
  t.end()
})

t.test('zlib inflates what our matcher compressed', (t) => {
  const holds = fc.property(fc.nat(), fc.nat(400), fc.nat(20), (seed, count, short) => {
    const content = Buffer.concat(makeRecords(seededRandom(seed), count))
    for (const part of [content, content.subarray(0, short)]) {
      checkBlocks(compressToBlocks(part), part)
    }
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 6, numRuns: 150 }))
  t.end()
})

const WRITERS = {
  samtools: 'cp sorted.bam in.bam',
  'samtools -u': 'samtools view -u sorted.bam -o in.bam',
  PicardCommandLine:
    'PicardCommandLine SamFormatConverter -I sorted.bam -O in.bam --VALIDATION_STRINGENCY SILENT',
  sambamba: 'sambamba view -f bam sorted.bam -o in.bam',
}

async function checkRun(t, { writer, duplicates }) {
  const space = new Workspace(t, { 'in.sam': simulate({ records: 40_000, duplicates }) })
  const lines = await space.lines(
    `samtools sort in.sam -o sorted.bam; ${WRITERS[writer]} >&2; samtools view -h in.bam`,
  )
  for (const [option, bound] of [
    ['--mark', 1.03],
    ['', 1.07],
  ]) {
    const printed = await space.out(
      `sam-dedup --no-pg -@2 ${option} in.bam -o out.bam; samtools view out.bam`,
    )
    t.ok(printed === textOf(recordsOf(expectedLines(lines, { mark: option !== '' }))))
    // Matches are carried over, so an input that is larger than samtools would make it stays so.
    const slack = Math.max(
      1,
      writer.startsWith('samtools')
        ? 1
        : space.bytes('in.bam').length / space.bytes('sorted.bam').length,
    )
    const ratio =
      space.bytes('out.bam').length / (await space.out('samtools view -b out.bam | wc -c'))
    t.ok(ratio <= bound * slack, `size ${ratio} of samtools'`)
    for (const threads of [0, 5]) {
      await space.out(`sam-dedup --no-pg -@${threads} ${option} in.bam -O bam | cmp - out.bam`)
    }
  }
}

for (const writer in WRITERS) {
  t.test(`BAM from ${writer}`, needs('samtools', writer.split(' ')[0]), (t) =>
    checkRun(t, { writer }),
  )
}

for (const duplicates of [0.16, 0.22, 0.9]) {
  t.test(`${100 * duplicates}% duplicates`, needs('samtools'), (t) =>
    checkRun(t, { writer: 'samtools', duplicates }),
  )
}

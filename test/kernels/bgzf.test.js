import { deepStrictEqual as same, ok } from 'node:assert'
import { constants, crc32, deflateRawSync, gunzipSync, inflateRawSync } from 'node:zlib'
import fc from 'fast-check'
import t from 'tap'
import { listBlocks } from '../../dist/src/formats/bgzf/block.js'
import { BlockWriter } from '../../dist/src/formats/bgzf/block-writer.js'
import { compressToBlocks } from '../../dist/src/formats/bgzf/compress-to-blocks.js'
import { crcOf } from '../../dist/src/formats/bgzf/crc.js'
import { inflateBlocks } from '../../dist/src/formats/bgzf/inflate-blocks.js'
import { recode } from '../../dist/src/formats/bgzf/recode.js'
import { startTask } from '../../dist/src/kernels/binding/wasm.js'
import { block, END_MARKER, pieces } from '../support/bgzf.js'
import { seededRandom } from '../support/random.js'

const DEFLATERS = {
  dynamic: (bytes) => deflateRawSync(bytes),
  stored: (bytes) => deflateRawSync(bytes, { level: 0 }),
  fixed: (bytes) => deflateRawSync(bytes, { strategy: constants.Z_FIXED }),
  runs: (bytes) => deflateRawSync(bytes, { strategy: constants.Z_RLE }),
  'no matches': (bytes) => deflateRawSync(bytes, { strategy: constants.Z_HUFFMAN_ONLY }),
  'many blocks': (bytes) => deflateRawSync(bytes, { memLevel: 1 }),
  'a few blocks': (bytes) => deflateRawSync(bytes, { memLevel: 6 }),
  'mixed blocks': (bytes) =>
    Buffer.concat([
      deflateRawSync(bytes.subarray(0, 500), { level: 0, finishFlush: constants.Z_SYNC_FLUSH }),
      deflateRawSync(bytes.subarray(500)),
    ]),
}

/** Numbers from 0 up to 1: spread evenly, and crowded near 0. */
const SKEWED = [1, 12].map((power) => Array.from({ length: 1024 }, (_, i) => (i / 1024) ** power))

/** Records that copy parts of earlier ones, over an alphabet of any size and skew. */
function makeRecords(random, count) {
  const [alphabet, skew] = [random.pick([1, 4, 60, 256]), random.below(2)]
  const records = []
  while (records.length < count) {
    const bytes = Buffer.alloc(1 + random.below(900)).map(
      () => alphabet * SKEWED[skew][random.below(1024)],
    )
    if (records.length > 0 && random() < 0.8) {
      random.pick(records.slice(-40)).copy(bytes, random.below(bytes.length))
    }
    records.push(bytes)
  }
  return records
}

/** A failure shows the lengths, and the bytes at the first difference. */
function sameBytes(found, wanted) {
  if (found.equals(wanted)) return
  const at = wanted.findIndex((byte, i) => byte !== found[i])
  const summary = (bytes) => ({ length: bytes.length, at, byte: bytes[at] })
  same(summary(found), summary(wanted))
}

function inflated(wasm, members) {
  const damaged = (_, cause) => new Error(cause)
  const compressed = { at: wasm.copyIn(members), length: members.length }
  return inflateBlocks(wasm, compressed, { keepMatches: true, checkCrc: true, damaged })
}

/** `edits` has the new bytes of each record, which may go on past the old, or nothing for one that is cut. */
function recoded(members, records, edits) {
  const wasm = startTask()
  const { content, blocks } = inflated(wasm, members)
  sameBytes(wasm.slice(content), Buffer.concat(records))
  const bytes = Buffer.concat(edits.filter(Boolean))
  const edited = { at: wasm.copyIn(bytes), length: bytes.length }
  const writer = new BlockWriter(wasm, bytes.length)
  const words = []
  let [from, to] = [content.at, edited.at]
  records.forEach(({ length }, i) => {
    if (edits[i]) words.push(from, to, length)
    from += length
    to += edits[i]?.length ?? 0
  })
  const list = new Uint8Array(Uint32Array.from(words).buffer)
  const pieces = { at: wasm.copyIn(list), length: list.length }
  recode(wasm, { blocks, edited, pieces, endOfBlock: (_, limit) => limit - 99 }, writer)
  return Buffer.from(wasm.slice(writer.written))
}

function checkBlocks(bytes, content) {
  same(listBlocks(bytes).at(-1)?.end ?? 0, bytes.length)
  sameBytes(gunzipSync(Buffer.concat([bytes, END_MARKER])), content)
}

t.test('zlib inflates a recoded stream to the edited content', (t) => {
  const kinds = fc.constantFrom(...Object.keys(DEFLATERS))
  const share = fc.constantFrom(0, 0, 0.01, 0.05, 0.12, 0.3, 0.9, 1)
  const holds = fc.property(
    fc.nat(),
    kinds,
    share,
    share,
    share,
    fc.constantFrom(700, 20_000, 55_000, 64_000),
    (seed, kind, cut, altered, grown, size) => {
      const random = seededRandom(seed)
      const records = makeRecords(random, random.below(400))
      const members = Buffer.concat(
        pieces(Buffer.concat(records), size).map((piece) => block(piece, DEFLATERS[kind](piece))),
      )
      const edits = records.map((bytes) => {
        const added =
          random() < grown ? `MI:Z:${random.below(1e4)}`.repeat(random.pick([1, 9])) : ''
        const copy = Buffer.concat([bytes, Buffer.from(added)])
        if (random() < altered) copy[random.below(copy.length)] ^= 4
        return random() < cut ? undefined : copy
      })
      checkBlocks(recoded(members, records, edits), Buffer.concat(edits.filter(Boolean)))
    },
  )
  t.doesNotThrow(() => fc.assert(holds, { seed: 4, numRuns: 120 }))
  t.end()
})

t.test('runs of any length are deflated, whatever lies past the block', (t) => {
  const holds = fc.property(fc.nat(), fc.constantFrom(5, 300, 40_000, 65_280), (seed, size) => {
    const random = seededRandom(seed)
    const content = Buffer.alloc(size + 400)
    for (let at = 0; at < content.length;) {
      const end = at + 1 + random.below(random.pick([2, 6, 60, 700]))
      content.fill(random.below(3), at, (at = Math.min(end, content.length)))
    }
    const deflated = (after) => {
      const wasm = startTask()
      const at = wasm.copyIn(Buffer.concat([content.subarray(0, size), after]))
      const writer = new BlockWriter(wasm, size)
      writer.deflate({ at, length: size })
      return Buffer.from(wasm.slice(writer.written))
    }
    const bytes = deflated(content.subarray(size))
    checkBlocks(bytes, content.subarray(0, size))
    sameBytes(deflated(Buffer.alloc(400, 9)), bytes)
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 5, numRuns: 100 }))
  t.end()
})

t.test('a few changed bytes are spliced into the bits of their block', (t) => {
  let spliced = 0
  const holds = fc.property(fc.nat(), fc.constantFrom(...Object.keys(DEFLATERS)), (seed, kind) => {
    const random = seededRandom(seed)
    const old = Buffer.concat(makeRecords(random, 1 + random.below(100))).subarray(0, 60_000)
    const changed = Buffer.from(old)
    for (let left = random.pick([0, 1, 5, 40, 400]); left > 0; left--) {
      changed[random.pick([0, old.length - 1, random.below(old.length)])] = random.pick(old)
      // It may well have no code.
      changed[random.below(old.length)] = random.pick([random.pick(old), random.below(256)])
    }
    const wasm = startTask()
    const [{ dataAt, content, matchesAt, sectionsAt, sectionCount }] = inflated(
      wasm,
      block(old, DEFLATERS[kind](old)),
    ).blocks
    if (sectionCount === 0) return
    const [at, out] = [wasm.copyIn(changed), wasm.allocate(2 ** 18)]
    const end = wasm.kernels.splice(
      dataAt,
      content.at,
      at,
      old.length,
      matchesAt,
      sectionsAt,
      sectionCount,
      out,
    )
    same(end === 0, old.filter((byte, i) => byte !== changed[i]).length > 255)
    if (end === 0) return
    sameBytes(inflateRawSync(wasm.bytes.subarray(out, end)), changed)
    spliced++
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 8, numRuns: 300 }))
  t.ok(spliced > 100, `${spliced} were spliced`)
  t.end()
})

t.test('inflate refuses what zlib refuses, and else agrees with it', (t) => {
  const holds = fc.property(fc.nat(), fc.constantFrom(...Object.keys(DEFLATERS)), (seed, kind) => {
    const random = seededRandom(seed)
    const content = Buffer.concat(makeRecords(random, 1 + random.below(8)))
    const data = DEFLATERS[kind](content)
    data[random.below(data.length)] ^= 1 << random.below(8)
    const wasm = startTask()
    const out = { at: wasm.allocate(content.length), length: content.length }
    const lists = [wasm.allocate(4 * content.length), wasm.allocate(4096)]
    const count = wasm.kernels.inflate(wasm.copyIn(data), data.length, out.at, out.length, ...lists)
    try {
      const theirs = inflateRawSync(data)
      same(count >= 0 && wasm.slice(out), theirs.length === content.length && theirs)
    } catch (error) {
      if (!error.code?.startsWith('Z_')) throw error
      // zlib alone minds a code with room to spare, or more symbols than there are.
      ok(count < 0 || /set$|too many/.test(error.message), error.message)
    }
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 7, numRuns: 1000 }))
  t.end()
})

t.test('a folded block has the CRC that zlib gives', (t) => {
  const sizes = fc.oneof(fc.nat(65_536), fc.constantFrom(9599, 9600, 9615, 65_535, 65_536))
  const holds = fc.property(fc.nat(), sizes, (seed, length) => {
    const bytes = seededRandom(seed).bytes(length)
    const wasm = startTask()
    same(crcOf(wasm, { at: wasm.copyIn(bytes), length }), crc32(bytes))
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 5, numRuns: 100 }))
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
  t.doesNotThrow(() => fc.assert(holds, { seed: 6, numRuns: 60 }))
  t.end()
})

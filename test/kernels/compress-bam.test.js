import { deepStrictEqual as same, ok } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { startTask } from '../../dist/src/kernels/binding/wasm.js'
import { seededRandom } from '../support/random.js'

const RECORD_IN_ROW = 32
const SAMPLE_BYTES = 416

/** A BAM record with true lengths, and any bytes in its other fields. */
function makeRecord(random) {
  const bases = random.pick([0, 1, 2, 3, 4, 31, 32, 33, 150, 151, random.below(700)])
  const [nameLength, operations] = [2 + random.below(250), random.pick([0, 1, 3, 90])]
  const head = Buffer.from(random.bytes(36 + nameLength + 4 * operations))
  head.writeUInt8(nameLength, 12)
  head.writeUInt16LE(operations, 16)
  head.writeUInt32LE(bases, 20)
  const oddShare = random.pick([0, 0, 0.01, 1])
  const base = () => (random() < oddShare ? random.below(16) : 1 << random.below(4))
  const seq = Array.from({ length: (bases + 1) >> 1 }, () => (base() << 4) | base())
  const qual = Array.from({ length: bases }, () => (random() < 0.9 ? 37 : random.below(256)))
  const tags = random
    .bytes(random.pick([0, 7, 256, 400]))
    .map((byte) => byte & random.pick([1, 255]))
  const bytes = Buffer.concat([head, Buffer.from(seq), Buffer.from(qual), Buffer.from(tags)])
  bytes.writeUInt32LE(bytes.length - 4)
  return bytes
}

t.test('the records of a sorted run expand to what they were', (t) => {
  const holds = fc.property(fc.nat(), (seed) => {
    const random = seededRandom(seed)
    const records = Array.from({ length: 1 + random.below(20) }, () => makeRecord(random))
    const all = Buffer.concat(records)
    const wasm = startTask()
    const [at, sample] = [wasm.copyIn(all), wasm.allocate(SAMPLE_BYTES)]
    wasm.kernels.sampleOf(at, sample)
    let row = wasm.allocate(4 * all.length)
    wasm.kernels.sortRowsOfBam(at, all.length, random.pick([sample, sample, 0]), row)
    const compressed = records.map(({ length }) => {
      const end = row + 20 + wasm.word(row)
      const bytes = Buffer.from(wasm.bytes.subarray(row + RECORD_IN_ROW, end))
      ok(bytes.length <= 1.25 * length + 12)
      row = (end + 3) & ~3
      return bytes
    })
    const reversed = Buffer.concat(compressed.toReversed())
    const [from, out] = [wasm.copyIn(reversed), wasm.allocate(all.length)]
    const end = wasm.kernels.expandBam(from, reversed.length, sample, out)
    same(wasm.bytes.subarray(out, end), Buffer.concat(records.toReversed()))
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 9, numRuns: 200 }))
  t.end()
})

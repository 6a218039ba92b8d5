import { deepStrictEqual as same } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { samToBam } from '../../dist/src/formats/records/convert.js'
import { referenceTable } from '../../dist/src/formats/reference-table.js'
import { IndexEntry } from '../../dist/src/kernels/binding/abi.js'
import { startTask } from '../../dist/src/kernels/binding/wasm.js'
import { Header } from '../../dist/src/model/header.js'

const NAMES = ['a', 'b']
const table = referenceTable(new Header(NAMES.map((name) => `@SQ\tSN:${name}\tLN:99999`)))

const records = fc.array(
  fc.record({
    reference: fc.constantFrom(0, 0, 0, 1, -1),
    pos: fc.constantFrom(1, 2, 16_383, 16_384, 16_385, 40_000),
    skipped: fc.constantFrom(0, 0, 0, 1, 20_000),
    isMapped: fc.boolean(),
  }),
  { maxLength: 60, size: 'max' },
)

function lineOf({ reference, pos, skipped, isMapped }) {
  const place = reference < 0 ? '*\t0' : `${NAMES[reference]}\t${pos}`
  return `r\t${isMapped ? 0 : 4}\t${place}\t0\t1S1M${skipped}N\t*\t0\t0\tAC\t*\n`
}

/** Each run as the fields of an IndexEntry. All the records have one size. */
function naiveRuns(records, size) {
  const runs = []
  records.forEach(({ reference, skipped, ...record }, i) => {
    const pos = reference < 0 ? 0 : record.pos
    const isMapped = record.isMapped && reference >= 0
    const first = Math.max(pos - 1, 0)
    const windows = [first, isMapped ? first + skipped : first].map((at) => Math.floor(at / 16_384))
    const key = `${reference} ${windows}`
    if (runs.at(-1)?.key !== key || pos < runs.at(-1).lastPos) {
      runs.push({ key, head: [i * size, reference, pos], windows, counts: [0, 0] })
    }
    runs.at(-1).lastPos = pos
    runs.at(-1).counts[isMapped ? 0 : 1]++
  })
  return runs.flatMap(({ head, lastPos, windows, counts }) => [
    ...head,
    lastPos,
    ...windows,
    ...counts,
  ])
}

t.test('runs for an index are those of a naive loop', (t) => {
  const holds = fc.property(records, (records) => {
    const wasm = startTask(table)
    const text = Buffer.from(records.map(lineOf).join(''))
    const sam = { at: wasm.copyIn(text), length: text.length, count: records.length }
    const bam = samToBam(wasm, sam, (_, reference) => t.fail(reference))
    const at = wasm.allocate(IndexEntry.Bytes * records.length)
    const end = wasm.kernels.listIndexEntries(bam.at, bam.length, at)
    const found = new Int32Array(wasm.bytes.buffer, at, (end - at) / 4)
    same([...found], naiveRuns(records, bam.length / records.length))
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 3, numRuns: 300 }))
  t.end()
})

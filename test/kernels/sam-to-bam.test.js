import { deepStrictEqual as same } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { samToBam } from '../../dist/src/formats/records/convert.js'
import { referenceTable } from '../../dist/src/formats/reference-table.js'
import { Bam } from '../../dist/src/kernels/binding/abi.js'
import { startTask } from '../../dist/src/kernels/binding/wasm.js'
import { Header } from '../../dist/src/model/header.js'

/** SAM specification, 4.2.3: any other character stands for N. */
const CODES = '=ACMGRSVTWYHKDBN'
const LETTERS = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ']

t.test('bases are packed as the specification says', (t) => {
  const unit = fc.constantFrom('=', '.', ...LETTERS, ...LETTERS.map((c) => c.toLowerCase()))
  const holds = fc.property(
    fc.string({ unit, minLength: 1, maxLength: 70, size: 'max' }),
    (seq) => {
      const wasm = startTask(referenceTable(new Header([])))
      const text = Buffer.from(`r\t4\t*\t0\t0\t*\t*\t0\t0\t${seq}\t*\n`)
      const sam = { at: wasm.copyIn(text), length: text.length, count: 1 }
      const record = wasm.slice(samToBam(wasm, sam, (_, reference) => t.fail(reference)))
      const digits = [...seq.toUpperCase()].map((base) => (CODES.indexOf(base) & 15).toString(16))
      const packed = record.subarray(Bam.Name + 2, -seq.length).toString('hex')
      same(packed, digits.join('') + (seq.length % 2 ? '0' : ''))
    },
  )
  t.doesNotThrow(() => fc.assert(holds, { seed: 2, numRuns: 300 }))
  t.end()
})

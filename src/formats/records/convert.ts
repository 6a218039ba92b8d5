// Converts checked records between SAM and BAM, in the kernels' memory.
import { Floats, KernelReport } from '../../kernels/binding/abi.js'
import type { MemoryRange, ReferenceTable, Wasm } from '../../kernels/binding/wasm.js'
import type { Problem } from '../../util/errors.js'
import type { FloatStyle } from '../../util/floats.js'
import { unprintableProblem } from '../faults.js'

/** `bits` prints a float's 32 bits as an unsigned integer. */
export type FloatSpelling = FloatStyle | 'bits'

const FLOAT_CODES = { short: Floats.Short, exact: Floats.Exact, bits: Floats.Bits }

/** The fields after FLAG at their shortest, so that they fit over those of any line. */
const EMPTY_FIELDS = '\t*\t0\t0\t*\t*\t0\t0\t*\t*\n'

export interface Records extends MemoryRange {
  count: number
}

/** The kernels need the names of the references, so pass those to `startTask` first. */
export function bamToSam(
  wasm: Wasm,
  { at, length, count }: Records,
  { longestName }: ReferenceTable,
  floats: FloatSpelling,
  errorAt: (place: number, problem: Problem) => Error,
): Records {
  // The worst growth is five times: the one-byte array item -128 becomes the text ",-128".
  const out = wasm.allocate(5 * length + 2 * longestName * count)
  const end = wasm.kernels.bamToSam(at, length, out, FLOAT_CODES[floats])
  if (end > 0) return { at: out, length: end - out, count }
  const rest = wasm.bytes.subarray(wasm.report(KernelReport.FaultAt))
  const problem = unprintableProblem(wasm.report(KernelReport.Fault), rest)
  throw errorAt(wasm.report(KernelReport.Lines), problem)
}

/**
 * The kernels need the names of the references, so pass those to `startTask` first. A record that
 * names a reference without an @SQ line is passed to `onUnknown`. Unless that throws, the record
 * keeps only its name and flag.
 */
export function samToBam(
  wasm: Wasm,
  { at, length, count }: Records,
  onUnknown: (place: number, reference: string) => void,
): Records {
  // Two characters of text can become four bytes, and a record's fixed fields take under 64 bytes.
  const out = wasm.allocate(2 * length + 64 * count)
  const { bytes, kernels } = wasm
  let end = kernels.samToBam(at, length, out)
  if (end > 0) return { at: out, length: end - out, count }
  end = out
  for (let place = 0, start = at; place < count; place++) {
    const stop = bytes.indexOf('\n', start) + 1
    let next = kernels.samToBam(start, stop - start, end)
    if (next <= 0) {
      const nameAt = wasm.report(KernelReport.FaultAt)
      onUnknown(place, bytes.toString('utf8', nameAt, bytes.indexOf('\t', nameAt)))
      const flagEnd = bytes.indexOf('\t', bytes.indexOf('\t', start) + 1)
      next = kernels.samToBam(start, flagEnd + bytes.write(EMPTY_FIELDS, flagEnd) - start, end)
    }
    end = next
    start = stop
  }
  return { at: out, length: end - out, count }
}

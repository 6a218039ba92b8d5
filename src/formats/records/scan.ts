// Checks records, and writes a row of facts for each.
import { withRoom } from '../../io/buffer-pool.js'
import { NEWLINE } from '../../io/read-lines.js'
import { type Fault, KernelReport, ScanRow } from '../../kernels/binding/abi.js'
import { type MemoryRange, type Wasm } from '../../kernels/binding/wasm.js'
import { type TagsSeen, takeTagsSeen } from './tags-seen.js'

export type RecordFormat = 'sam' | 'bam'

const SHORTEST_RECORD_BYTES = 20

export interface Scan {
  count: number
  /** Where in the buffer the rows lie, past the end of the records. */
  rowsAt: number
  /**
   * The number of bytes scanned before the end, a fault or an incomplete record. For SAM, `lines`
   * is the number of lines in those bytes.
   */
  consumed: number
  lines: number
  fault: Fault
  faultAt: number
  /** Only `scanInto` gives these. */
  tags?: TagsSeen
}

export interface ScanOptions {
  format: RecordFormat
  referenceCount: number
}

/** Scans records in the kernels' memory. The rows stay there too. */
export function scanRegion(
  wasm: Wasm,
  { at, length }: MemoryRange,
  { format, referenceCount }: ScanOptions,
): Scan {
  const rowsAt = wasm.allocate(Math.ceil(length / SHORTEST_RECORD_BYTES + 1) * ScanRow.Bytes)
  const { scanSam, scanBam } = wasm.kernels
  if (format === 'sam') wasm.bytes[at + length] = NEWLINE
  return {
    count:
      format === 'sam' ? scanSam(at, length, rowsAt) : scanBam(at, length, rowsAt, referenceCount),
    rowsAt,
    consumed: wasm.report(KernelReport.Consumed),
    lines: wasm.report(KernelReport.Lines),
    fault: wasm.report(KernelReport.Fault),
    faultAt: wasm.report(KernelReport.FaultAt) - at,
  }
}

/** Scans the kernels' copy of `bytes`, and appends the rows to the buffer of `bytes`. */
export function scanInto(
  bytes: Uint8Array,
  wasm: Wasm,
  records: MemoryRange,
  options: ScanOptions,
): { bytes: Uint8Array; scan: Scan } {
  const scan = scanRegion(wasm, records, options)
  const { buffer, at } = appendRows(
    bytes,
    wasm.slice({ at: scan.rowsAt, length: scan.count * ScanRow.Bytes }),
  )
  return {
    bytes: buffer.subarray(0, bytes.length),
    scan: { ...scan, rowsAt: at, tags: takeTagsSeen(wasm) },
  }
}

/**
 * Puts rows after `bytes` in the same buffer, or in a larger copy if they do not fit. `at` is where
 * they start.
 */
export function appendRows(bytes: Uint8Array, rows: Uint8Array): { buffer: Buffer; at: number } {
  const at = Math.ceil(bytes.length / ScanRow.Bytes) * ScanRow.Bytes
  const buffer = withRoom(bytes, at + rows.length)
  buffer.set(rows, at)
  return { buffer, at }
}

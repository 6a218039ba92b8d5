// The jobs of the first pass: inflate, check, and write a row of facts for each record.
import { withRoom } from '../../io/buffer-pool.js'
import { NEWLINE } from '../../io/line-chunks.js'
import { type Fault, Report, Row } from '../abi.js'
import { inflateBlocks } from '../bgzf/inflate.js'
import { damagedBlock } from '../bgzf/split.js'
import { type Region, startTask, type Wasm } from '../wasm.js'
import type { RecordFormat } from './source.js'

const SHORTEST_RECORD_BYTES = 20

export interface Scan {
  count: number
  /** Where in the buffer the rows lie, past the end of the records. */
  rowsAt: number
  /** The bytes, and for SAM the lines, up to the end, a fault or an incomplete record. */
  consumed: number
  lines: number
  fault: Fault
  faultAt: number
}

export interface ScanJob {
  kind: 'scan'
  format: RecordFormat
  bytes: Uint8Array
  referenceCount: number
}

export interface InflateJob {
  kind: 'inflate'
  /** Whole BGZF blocks, from this position of this input. */
  bytes: Uint8Array
  name: string
  position: number
  /** Given, the content is scanned as BAM too. */
  referenceCount?: number
}

export function runScan(job: ScanJob): { bytes: Uint8Array; scan: Scan; checksum: number } {
  const wasm = startTask()
  const records = { at: wasm.copyIn(job.bytes), length: job.bytes.length }
  const checksum = job.format === 'sam' ? wasm.kernels.checksum(records.at, records.length) : 0
  return { ...scanInto(job.bytes, wasm, records, job), checksum }
}

export function runInflate(job: InflateJob): { bytes: Uint8Array; scan?: Scan } {
  const { name, position, referenceCount } = job
  const wasm = startTask()
  const compressed = { at: wasm.copyIn(job.bytes), length: job.bytes.length }
  const { content } = inflateBlocks(wasm, compressed, {
    keepMatches: false,
    checkCrc: true,
    damaged: (offset, cause) => damagedBlock(name, position + offset, cause),
  })
  const bytes = copyOut(wasm, content, job.bytes)
  if (referenceCount === undefined) return { bytes }
  return scanInto(bytes, wasm, content, { format: 'bam', referenceCount })
}

/** Copies a region into the buffer that `spare` starts, or a larger one. */
export function copyOut(wasm: Wasm, region: Region, spare: Uint8Array): Buffer {
  const buffer = withRoom(spare.subarray(0, 0), region.length)
  return buffer.subarray(0, wasm.slice(region).copy(buffer))
}

/** Scans records in the kernels' memory. The rows stay there too. */
export function scanRegion(
  wasm: Wasm,
  { at, length }: Region,
  { format, referenceCount }: Pick<ScanJob, 'format' | 'referenceCount'>,
): Scan {
  const rowsAt = wasm.allocate(Math.ceil(length / SHORTEST_RECORD_BYTES + 1) * Row.Bytes)
  const { scanSam, scanBam } = wasm.kernels
  if (format === 'sam') wasm.bytes[at + length] = NEWLINE
  return {
    count:
      format === 'sam' ? scanSam(at, length, rowsAt) : scanBam(at, length, rowsAt, referenceCount),
    rowsAt,
    consumed: wasm.report(Report.Consumed),
    lines: wasm.report(Report.Lines),
    fault: wasm.report(Report.Fault),
    faultAt: wasm.report(Report.FaultAt) - at,
  }
}

/** Scans the kernels' copy of `bytes`, and appends the rows to the buffer of `bytes`. */
function scanInto(
  bytes: Uint8Array,
  wasm: Wasm,
  records: Region,
  options: Pick<ScanJob, 'format' | 'referenceCount'>,
): { bytes: Uint8Array; scan: Scan } {
  const scan = scanRegion(wasm, records, options)
  const { buffer, at } = appendRows(
    bytes,
    wasm.slice({ at: scan.rowsAt, length: scan.count * Row.Bytes }),
  )
  return { bytes: buffer.subarray(0, bytes.length), scan: { ...scan, rowsAt: at } }
}

/** Puts rows after `bytes`, in their buffer or in a larger copy of it. */
export function appendRows(bytes: Uint8Array, rows: Uint8Array): { buffer: Buffer; at: number } {
  const at = Math.ceil(bytes.length / Row.Bytes) * Row.Bytes
  const buffer = withRoom(bytes, at + rows.length)
  buffer.set(rows, at)
  return { buffer, at }
}

// Turns a batch of records into the rows of a SortedStore, on any thread.
import { type Records, samToBam } from '../../../formats/records/convert.js'
import type { RecordFormat } from '../../../formats/records/scan.js'
import { borrowCopy } from '../../../io/buffer-pool.js'
import { Sample, SortRow } from '../../../kernels/binding/abi.js'
import { type ReferenceTable, startTask, type Wasm } from '../../../kernels/binding/wasm.js'
import type { Job } from '../../../run/queue.js'
import { rowBytesAt } from '../../../spill/spill-row.js'
import { loadEdited, type RecordBatch } from './batch.js'

/** How a SortedStore keeps its records. */
export interface SortRowOptions {
  storedAs: RecordFormat
  /** Given if the records come as SAM. */
  references: ReferenceTable | undefined
  /** What they are compressed against, if they are stored as BAM and one has been chosen. */
  sample: Uint8Array | undefined
}

export interface SortRowsJob extends RecordBatch, SortRowOptions {
  /**
   * The sizes of the records in the input. The output is cut into batches, and so into BGZF blocks,
   * by these, since which `changes` are made this early depends on the threads.
   */
  sizes?: Uint32Array
}

export interface SortRows {
  rows: Uint8Array
  count: number
  /** If the job had no sample, one that would suit its records. */
  sample: Uint8Array | undefined
  /** Where SAM became BAM, the references without an @SQ line, by the index of the record that names one. */
  unknown: Map<number, string>
}

export const sortRowsTask = {
  name: 'sort rows',
  run(job: SortRowsJob): Job & SortRows {
    const made = makeSortRows(job)
    const bytes = borrowCopy(made.rows, job.bytes)
    return { ...made, bytes, rows: bytes }
  },
}

/** The rows are in the kernels' memory, so they are valid only until the next `startTask`. */
export function makeSortRows(job: SortRowsJob): SortRows {
  const { sample, sizes, firstIndex } = job
  const wasm = startTask(job.references)
  const unknown = new Map<number, string>()
  const { at, length, count } = load(wasm, job, unknown)
  const start = wasm.allocate(length + (length >> 2) + (SortRow.Record + 16) * count)
  const isBam = job.storedAs === 'bam'
  const end = isBam
    ? wasm.kernels.sortRowsOfBam(at, length, sample ? wasm.copyIn(sample) : 0, start)
    : wasm.kernels.sortRowsOfSam(at, length, start)
  const newSample = isBam && !sample && count > 0 ? sampleOf(wasm, at) : undefined
  const { page } = wasm
  for (let place = 0, row = start; place < count; place++, row += rowBytesAt(page, row)) {
    page.view.setFloat64(row + SortRow.Index, firstIndex + place, true)
    if (sizes) page.view.setUint32(row + SortRow.Size, sizes[place], true)
  }
  return { rows: page.range(start, end), count, unknown, sample: newSample }
}

function sampleOf(wasm: Wasm, record: number): Uint8Array {
  const sample = { at: wasm.allocate(Sample.Bytes), length: Sample.Bytes }
  wasm.kernels.sampleOf(record, sample.at)
  return new Uint8Array(wasm.slice(sample))
}

function load(wasm: Wasm, job: SortRowsJob, unknown: SortRows['unknown']): Records {
  const records = loadEdited(wasm, job)
  if (job.format === job.storedAs) return records
  return samToBam(wasm, records, (place, name) => unknown.set(job.firstIndex + place, name))
}

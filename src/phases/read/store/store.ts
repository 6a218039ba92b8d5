import { keepAll } from '../../../formats/records/edit-records.js'
import type { RecordFormat } from '../../../formats/records/scan.js'
import type { ScannedChunk } from '../../../formats/records/scanned-chunk.js'
import type { TagsSeen } from '../../../formats/records/tags-seen.js'
import { returnBuffer } from '../../../io/buffer-pool.js'
import { Action, TagSeen } from '../../../kernels/binding/abi.js'
import type { Workers } from '../../../run/workers.js'
import type { Budget } from '../../../spill/budget.js'
import type { RowReader } from '../../../spill/spill-row.js'
import type { AlignmentFile, InputChunk } from '../open-alignments.js'
import type { Actions, RecordBatch } from './batch.js'
import { FileStore } from './file-store.js'
import { changedInput } from './reload.js'
import type { SortRowOptions, SortRows, SortRowsJob } from './sort-rows-task.js'
import { SortedStore } from './sorted-store.js'

export const KEEP_ALL: Actions = { at: () => Action.KeepFlag, range: (_, count) => keepAll(count) }

export interface Sorting extends SortRowOptions {
  /** Whether the records may be stored with their edits so far, which then need not be kept. */
  takesEdits: boolean
}

/** A chunk as a batch for a SortedStore. */
export function batchOf(records: ScannedChunk): RecordBatch & Pick<SortRowsJob, 'sizes'> {
  const { bytes, scan, firstIndex, codec } = records
  return {
    name: codec.inputName,
    format: codec.format,
    bytes: codec.format === 'bam' ? bytes.subarray(0, scan.consumed) : bytes,
    firstIndex,
    actions: keepAll(scan.count),
    sizes: records.sizes(),
  }
}

/**
 * Lets a replay read its records again. It starts as a FileStore. Under --sort, it becomes a
 * SortedStore at the first record that is out of order.
 */
export class Store {
  recordCount = 0
  readonly tagsSeen: TagsSeen = new Uint8Array(TagSeen.Entries)
  private readonly file: FileStore
  private sorted: SortedStore | undefined

  /**
   * If no step will see the records again, `outputFormat` is given. Sorted runs may then hold them
   * as they will be written: with their edits so far, and as BAM, which is smaller than SAM.
   */
  constructor(
    private readonly input: AlignmentFile,
    private readonly outputFormat: RecordFormat | undefined,
    private readonly budget: Budget,
    private readonly workers: Workers,
  ) {
    this.file = new FileStore(input.name, input.codec.format, input.kept!)
  }

  get format(): RecordFormat {
    return this.sorted?.format ?? this.input.codec.format
  }

  /** Once the records are being sorted, says how a worker can make the rows of a chunk for `add`. */
  get sorting(): Sorting | undefined {
    const options = this.sorted?.optionsFor(this.input.codec.format)
    return options && { ...options, takesEdits: this.outputFormat !== undefined }
  }

  /** Takes the next chunk of the input, and its buffer. Any `rows` must lie in that buffer. */
  async add({ records, location, isInOrder }: InputChunk, rows?: SortRows): Promise<void> {
    const { bytes, scan } = records
    this.recordCount += scan.count
    for (let i = 0; i < TagSeen.Entries; i++) this.tagsSeen[i] |= scan.tags![i]
    if (isInOrder) {
      this.file.spans.push({ ...location, count: scan.count })
      return returnBuffer(bytes)
    }
    this.sorted ??= await this.sortWhatWasRead()
    await (rows ? this.sorted.addRows(rows) : this.sorted.add(batchOf(records)))
  }

  async finish(): Promise<void> {
    await this.sorted?.finish()
  }

  /** All the records in the order of the output. `rows` are about records, and sorted by their index. */
  batches(actions: Actions, rows?: RowReader): Iterable<RecordBatch> {
    this.checkUnchanged()
    return (this.sorted ?? this.file).batches(actions, rows)
  }

  /** Throws if a record that is to be written cannot be. */
  checkKept(actions: Actions): void {
    this.sorted?.checkReferences(actions)
  }

  checkUnchanged(): void {
    if (this.file.file.hasChanged()) throw changedInput(this.input.name)
  }

  private async sortWhatWasRead(): Promise<SortedStore> {
    const format = this.outputFormat === 'bam' ? 'bam' : this.format
    const sorted = new SortedStore(this.input, format, this.budget, this.workers)
    for (const batch of this.file.batches(KEEP_ALL)) await sorted.add(batch)
    await sorted.finish()
    this.file.file.discard()
    return sorted
  }
}

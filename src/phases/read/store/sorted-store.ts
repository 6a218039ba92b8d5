import { unknownReferenceProblem } from '../../../formats/faults.js'
import { OrderCheck, unsortableReferenceProblem } from '../../../formats/index/order-check.js'
import { samToBamLeniently } from '../../../formats/records/convert.js'
import { copyOut, type RecordFormat } from '../../../formats/records/scan.js'
import { References } from '../../../formats/references.js'
import { asBuffer, CHUNK_BYTES, returnBuffer } from '../../../io/buffer-pool.js'
import { ChunkWriter } from '../../../io/chunk-writer.js'
import { Action, SortedRow } from '../../../kernels/binding/abi.js'
import { type ReferenceTable, startTask } from '../../../kernels/binding/wasm.js'
import type { Header } from '../../../model/header.js'
import type { Job, Queue, Workers } from '../../../run/workers.js'
import type { Budget } from '../../../spill/budget.js'
import { RowGatherer } from '../../../spill/row-lists.js'
import { Sorter } from '../../../spill/sorter.js'
import { type RowReader } from '../../../spill/spill-row.js'
import { Spool } from '../../../spill/spool.js'
import { COMPRESSED, COMPRESSED_BAM, type Storage } from '../../../spill/storage.js'
import { DedupError } from '../../../util/errors.js'
import { Page } from '../../../util/page.js'
import { type Actions, loadEdited, type RecordBatch } from './batch.js'
import { CoordinateReader } from './coordinate-reader.js'

/** The payload of a row is a record's index, and then its size and itself, or what is said about it. */
const INDEX_BYTES = 8
const RECORD_AT = SortedRow.Record - SortedRow.Payload

/** A record's reference and its `place` (see CoordinateReader), in 32 bits each. */
const COORDINATE_BYTES = 8

/** `references` is given if the records are to be converted from SAM to BAM. */
type ConvertJob = RecordBatch & { references: ReferenceTable | undefined }

interface Converted extends Job {
  count: number
  /** The references without an @SQ line, by the place of the record that names one. */
  unknown: Map<number, string>
}

export const convertTask = {
  name: 'convert',
  run(job: ConvertJob): Converted {
    const wasm = startTask(job.references)
    const unknown = new Map<number, string>()
    const edited = loadEdited(wasm, job)
    const records = job.references
      ? samToBamLeniently(wasm, edited, (place, name) => unknown.set(place, name))
      : edited
    return { bytes: copyOut(wasm, records, job.bytes), count: records.count, unknown }
  },
}

/**
 * Keeps records once, as compressed sorted runs, and gives them back in the order of samtools sort:
 * by reference with the unplaced last, then by position, then forward before reverse, then in input
 * order. If those that are kept are already sorted by reference and position, they keep their order.
 */
export class SortedStore {
  private count = 0
  private readonly records: Sorter
  private readonly storage: Storage
  /** The coordinates of all records in input order, so that a record can be found by its index. */
  private readonly coordinates: Spool
  /** The records that name a reference without an @SQ line, which is a fault only if they are kept. */
  private readonly unknownReferences: Spool
  private readonly reader: CoordinateReader
  private readonly references: References
  /** The `sizes` of each batch that is in the queue. */
  private readonly queuedSizes: (Uint32Array | undefined)[] = []
  private readonly queue: Queue<ConvertJob, Converted>

  /** The records are stored in `format`, whichever they come in. */
  constructor(
    private readonly source: { name: string; header: Header },
    readonly format: RecordFormat,
    private readonly budget: Budget,
    workers: Workers,
  ) {
    this.storage = format === 'bam' ? COMPRESSED_BAM : COMPRESSED
    this.records = new Sorter(budget.share(12 / 16), this.storage)
    this.coordinates = new Spool(budget.share(1 / 64))
    this.unknownReferences = new Spool(budget.share(1 / 64))
    this.references = new References(source.header)
    this.reader = new CoordinateReader(format, this.references)
    this.queue = workers.queue(convertTask)
  }

  /**
   * Batches must come in input order, and omit nothing. One that may have `changes` needs the `sizes`
   * of its records before those. The output is cut into batches, and so into BGZF blocks, by these
   * sizes, since which changes are made this early depends on the threads.
   */
  async add(batch: RecordBatch, sizes?: Uint32Array): Promise<void> {
    this.queuedSizes.push(sizes)
    const references = batch.format === this.format ? undefined : this.references.table
    for await (const result of this.queue.add({ ...batch, references })) this.addRecords(result)
  }

  async finish(): Promise<void> {
    for await (const result of this.queue.rest()) this.addRecords(result)
  }

  /**
   * Throws if a record that is to be written has no place in the order, or cannot be BAM. Call it
   * before writing any of `batches`, since such a record is not stored whole.
   */
  checkReferences(actions: Actions): void {
    const problemOf = this.format === 'bam' ? unknownReferenceProblem : unsortableReferenceProblem
    for (const row = this.unknownReferences.read(); row.next();) {
      if (actions.at(row.major) & Action.Omit) continue
      const name = asBuffer(row.payload()).toString()
      throw new DedupError(`${this.source.name}, record ${row.major + 1}`, problemOf(name))
    }
  }

  *batches(actions: Actions, rows?: RowReader): Generator<RecordBatch> {
    const isInOrder = this.areKeptInOrder(actions)
    const records = isInOrder ? this.byIndex() : this.records.read()
    const sortedRows = rows && this.inOrderOfRecords(rows, actions, isInOrder)
    const gatherer = new RowGatherer(sortedRows?.read())
    const chunk = new ChunkWriter()
    for (let firstIndex = 0, done = 0; done < this.count; firstIndex = done) {
      const [indexes, kept]: number[][] = [[], []]
      for (let size = 0; size < CHUNK_BYTES && records.next(); done++) {
        const index = records.double(0)
        const action = actions.at(index)
        if (action & Action.Omit) continue
        size += records.int(INDEX_BYTES)
        chunk.append(records.payload(RECORD_AT))
        indexes.push(index)
        kept.push(action)
        if (gatherer.next?.double(0) === index) gatherRowsOf(index, gatherer)
      }
      if (indexes.length === 0) continue
      yield {
        name: this.source.name,
        format: this.format,
        bytes: chunk.take(),
        firstIndex,
        indexes: Float64Array.from(indexes),
        actions: Uint8Array.from(kept),
        rows: gatherer.take(),
      }
    }
    sortedRows?.close()
  }

  private addRecords({ bytes, count, unknown }: Converted): void {
    const { reader } = this
    const sizes = this.queuedSizes.shift()
    unknown.forEach((name, place) => this.addUnknown(this.count + place, name))
    const page = new Page(asBuffer(bytes))
    const coordinates = this.coordinates.add(this.count, count, count * COORDINATE_BYTES)
    for (let start = 0, at = 0; start < bytes.length; at += COORDINATE_BYTES) {
      const end = reader.read(page, start)
      const { id, place, unknownName } = reader
      if (unknownName !== undefined) this.addUnknown(this.count, unknownName)
      coordinates.setInt(at, id).setInt(at + 4, place)
      this.records
        .add(reader.majorOf(id, place), place, RECORD_AT + end - start)
        .setDouble(0, this.count++)
        .setInt(INDEX_BYTES, sizes ? sizes[at / COORDINATE_BYTES] : end - start)
        .setBytes(page.range(start, end), RECORD_AT)
      start = end
    }
    returnBuffer(bytes)
  }

  private addUnknown(index: number, reference: string): void {
    const name = Buffer.from(reference)
    this.unknownReferences.add(index, 0, name.length).setBytes(name)
  }

  private areKeptInOrder(actions: Actions): boolean {
    const order = new OrderCheck(this.source.name, this.source.header, 'sort')
    for (const row = this.coordinates.read(); order.isSorted && row.next();) {
      actions.range(row.major, row.minor).forEach((action, i) => {
        const at = i * COORDINATE_BYTES
        if (!(action & Action.Omit)) {
          order.compare(row.major + i, row.int(at), row.int(at + 4) >>> 1)
        }
      })
    }
    return order.isSorted
  }

  private byIndex(): RowReader {
    const byIndex = new Sorter(this.budget.share(2 / 16), this.storage)
    for (const row = this.records.read(); row.next();) {
      byIndex.add(row.double(0), 0, row.size).setBytes(row.payload())
    }
    return byIndex.read()
  }

  /** Sorts the rows about kept records by the keys of those records. */
  private inOrderOfRecords(rows: RowReader, actions: Actions, isInOrder: boolean): Sorter {
    const sorted = new Sorter(this.budget.share(2 / 16), COMPRESSED)
    const coordinates = this.coordinates.read()
    for (let end = 0; rows.next();) {
      const { major: index, minor, size } = rows
      if (actions.at(index) & Action.Omit) continue
      while (index >= end && coordinates.next()) end = coordinates.major + coordinates.minor
      const at = (index - coordinates.major) * COORDINATE_BYTES
      const place = coordinates.int(at + 4) >>> 0
      const major = isInOrder ? index : this.reader.majorOf(coordinates.int(at), place)
      sorted
        .add(major, place, 2 * INDEX_BYTES + size)
        .setDouble(0, index)
        .setDouble(INDEX_BYTES, minor)
        .setBytes(rows.payload(), 2 * INDEX_BYTES)
    }
    return sorted
  }
}

/** Gives the rows about one record their own keys again. */
function gatherRowsOf(index: number, gatherer: RowGatherer): void {
  for (; gatherer.next?.double(0) === index; gatherer.advance()) {
    const row = gatherer.next
    const payload = row.payload(2 * INDEX_BYTES)
    gatherer.rows.add(index, row.double(INDEX_BYTES), payload.length).setBytes(payload)
  }
}

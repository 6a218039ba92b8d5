import { unknownReferenceProblem } from '../../../formats/faults.js'
import { OrderCheck, unsortableReferenceProblem } from '../../../formats/index/order-check.js'
import type { RecordFormat } from '../../../formats/records/scan.js'
import { referenceTable } from '../../../formats/reference-table.js'
import { asBuffer, CHUNK_BYTES, returnBuffer } from '../../../io/buffer-pool.js'
import { ChunkWriter } from '../../../io/chunk-writer.js'
import { Action, SortRow, UNKNOWN_REFERENCE } from '../../../kernels/binding/abi.js'
import type { Header } from '../../../model/header.js'
import type { Job, Queue } from '../../../run/queue.js'
import type { Workers } from '../../../run/workers.js'
import type { Budget } from '../../../spill/budget.js'
import { RowGatherer } from '../../../spill/row-lists.js'
import { Sorter } from '../../../spill/sorter.js'
import { ListReader, type RowReader } from '../../../spill/spill-row.js'
import { Spool } from '../../../spill/spool.js'
import { COMPRESSED, type Storage, WHOLE_RECORDS } from '../../../spill/storage.js'
import { DedupError } from '../../../util/errors.js'
import { decodeText } from '../../../util/text.js'
import type { Actions, RecordBatch } from './batch.js'
import {
  type SortRowOptions,
  type SortRows,
  type SortRowsJob,
  sortRowsTask,
} from './sort-rows-task.js'

/** The payload of a row is a record's index, and then its size and itself, or what is said about it. */
const INDEX_BYTES = 8
const RECORD_AT = SortRow.Record - SortRow.Index

/**
 * Records compress best against a sample that already has its new tags, which only `addRows` can
 * supply. If none has come after this many records, an unedited record becomes the sample.
 */
const RECORDS_BEFORE_SAMPLE = 100_000

/** A record's reference and its place (see SortRow), in 32 bits each. */
const COORDINATE_BYTES = 8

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
  /** Where each reference starts when all are laid end to end, and then where the last one ends. */
  private readonly starts: Float64Array
  /** What BAM records are compressed against. */
  private sample: Uint8Array | undefined
  private readonly queue: Queue<SortRowsJob, Job & SortRows>

  /** The records are stored in `format`, whichever they come in. */
  constructor(
    private readonly source: { name: string; header: Header },
    readonly format: RecordFormat,
    private readonly budget: Budget,
    workers: Workers,
  ) {
    this.storage = format === 'bam' ? WHOLE_RECORDS : COMPRESSED
    this.records = new Sorter(budget.share(12 / 16), this.storage)
    this.coordinates = new Spool(budget.share(1 / 64))
    this.unknownReferences = new Spool(budget.share(1 / 64))
    this.starts = startsOf(source.header)
    this.queue = workers.queue(sortRowsTask)
  }

  /** How to make rows of records that come in `format`. */
  optionsFor(format: RecordFormat): SortRowOptions {
    const references = format === 'sam' ? referenceTable(this.source.header) : undefined
    return { storedAs: this.format, references, sample: this.sample }
  }

  /** Batches must come in input order, and omit nothing. */
  async add(batch: RecordBatch & Pick<SortRowsJob, 'sizes'>): Promise<void> {
    if (batch.actions.length === 0) return returnBuffer(batch.bytes)
    this.queue.add({ ...batch, ...this.optionsFor(batch.format) })
    while (this.queue.isDue) this.take(await this.queue.next())
  }

  /** As `add`, for a batch whose rows have been made. It takes their buffer. */
  async addRows(rows: SortRows): Promise<void> {
    await this.finish()
    this.sample ??= rows.sample
    this.take(rows)
  }

  async finish(): Promise<void> {
    while (!this.queue.isEmpty) this.take(await this.queue.next())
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
    for (let done = 0; done < this.count;) {
      const { batch, read } = this.readBatch(records, actions, gatherer)
      if (batch.actions.length > 0) yield { ...batch, firstIndex: done }
      done += read
    }
    sortedRows?.close()
  }

  /** Reads the next batch, skipping omitted records. `read` counts both the kept and the skipped. */
  private readBatch(
    records: RowReader,
    actions: Actions,
    gatherer: RowGatherer,
  ): { batch: Omit<RecordBatch, 'firstIndex'>; read: number } {
    const isBam = this.format === 'bam'
    const chunk = new ChunkWriter()
    const [indexes, kept]: number[][] = [[], []]
    let [read, size, weight] = [0, 0, 0]
    for (; weight < CHUNK_BYTES && records.next(); read++) {
      const index = records.double(0)
      const action = actions.at(index)
      if (action & Action.Omit) continue
      weight += records.int(INDEX_BYTES)
      if (isBam) size += 4 + records.int(RECORD_AT)
      chunk.append(records.payload(RECORD_AT))
      indexes.push(index)
      kept.push(action)
      if (gatherer.next?.double(0) === index) gatherRowsOf(index, gatherer)
    }
    const batch = {
      name: this.source.name,
      format: this.format,
      bytes: chunk.take(),
      compressed: isBam ? { sample: this.sample, size } : undefined,
      weight,
      indexes: new Float64Array(indexes),
      actions: new Uint8Array(kept),
      rows: gatherer.take(),
    }
    return { batch, read }
  }

  /** Gives the rows their major keys, and adds them to the current run. */
  private take({ rows, count, unknown, sample }: SortRows): void {
    if (this.count >= RECORDS_BEFORE_SAMPLE) this.sample ??= sample
    unknown.forEach((name, index) => this.addUnknown(index, name))
    const coordinates = this.coordinates.add(this.count, count, count * COORDINATE_BYTES)
    for (let row = new ListReader(rows), at = 0; row.next(); at += COORDINATE_BYTES) {
      const { major: id, minor: place } = row
      if (id === UNKNOWN_REFERENCE) {
        this.addUnknown(
          row.double(0),
          decodeText(asBuffer(row.payload(RECORD_AT))).split('\t', 3)[2],
        )
      }
      coordinates.setInt(at, id).setInt(at + 4, place)
      row.major = this.majorOf(id, place)
    }
    this.count += count
    this.records.addRows(rows)
    returnBuffer(rows)
  }

  /**
   * The major key of a record, whose minor key is `place`. Sorting is quickest when major keys lie
   * close together and are seldom equal. Positions past the end of a reference share one.
   */
  private majorOf(id: number, place: number): number {
    const { starts } = this
    if (id < 0) return starts[starts.length - 1]
    return Math.min(starts[id] + (place >>> 1), starts[id + 1] - 1)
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
      const major = isInOrder ? index : this.majorOf(coordinates.int(at), place)
      sorted
        .add(major, place, 2 * INDEX_BYTES + size)
        .setDouble(0, index)
        .setDouble(INDEX_BYTES, minor)
        .setBytes(rows.payload(), 2 * INDEX_BYTES)
    }
    return sorted
  }
}

function startsOf(header: Header): Float64Array {
  const longest = Math.floor(Number.MAX_SAFE_INTEGER / (header.referenceCount + 1))
  const starts = new Float64Array(header.referenceCount + 1)
  for (let id = 0; id < header.referenceCount; id++) {
    const length = Math.max(Math.floor(header.referenceLength(id)) || 0, 0)
    starts[id + 1] = starts[id] + Math.min(length + 1, longest)
  }
  return starts
}

/** Gives the rows about one record their own keys again. */
function gatherRowsOf(index: number, gatherer: RowGatherer): void {
  for (; gatherer.next?.double(0) === index; gatherer.advance()) {
    const row = gatherer.next
    const payload = row.payload(2 * INDEX_BYTES)
    gatherer.rows.add(index, row.double(INDEX_BYTES), payload.length).setBytes(payload)
  }
}

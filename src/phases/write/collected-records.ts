import { samProblem } from '../../formats/faults.js'
import { type OrderCheck, orderCheckFor } from '../../formats/index/order-check.js'
import type { WireAlignment } from '../../formats/ndjson/wire-alignment.js'
import { keepAll } from '../../formats/records/edit-records.js'
import { scanRegion } from '../../formats/records/scan.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { Fault } from '../../kernels/binding/abi.js'
import { startTask } from '../../kernels/binding/wasm.js'
import type { Start } from '../../run/line-stream.js'
import { withProgress } from '../../run/progress.js'
import type { Run } from '../../run/run.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { COMPRESSED } from '../../spill/storage.js'
import type { RecordBatch } from '../read/store/batch.js'
import { SortedStore } from '../read/store/sorted-store.js'
import { KEEP_ALL } from '../read/store/store.js'
import type { Destination } from './destination.js'

/** Takes the records of NDJSON lines in any order, and keeps them as checked SAM lines by their `index`. */
export class CollectedRecords {
  count = 0
  private readonly lines: Sorter
  private readonly order: OrderCheck | undefined

  constructor(
    private readonly start: Start,
    private readonly destination: Destination,
    private readonly budget: Budget,
    private readonly run: Run,
  ) {
    this.lines = new Sorter(budget.share(1 / 2), COMPRESSED)
    this.order = orderCheckFor(run.options, start.name, start.header)
  }

  add(alignment: WireAlignment): void {
    const wasm = startTask()
    const text = alignment.toSam(wasm, this.destination.floats)
    const { fault, faultAt } = scanRegion(wasm, text, { format: 'sam', referenceCount: 0 })
    if (fault !== Fault.None) {
      throw alignment.refuse(samProblem(fault, wasm.slice(text).toString('latin1'), faultAt))
    }
    this.lines
      .add(alignment.index, 0, text.length)
      .setBytes(wasm.page.range(text.at, text.at + text.length))
    this.count++
    this.order?.see(alignment.index, alignment.rname, alignment.pos)
  }

  /** The records in the order of the output. */
  async *batches(): AsyncGenerator<RecordBatch> {
    const { start, destination, budget, run } = this
    const shown = (label: string, batches: Iterable<RecordBatch>): Iterable<RecordBatch> =>
      withProgress(batches, label, this.count, run.progress)
    if (!run.options.sort) return void (yield* shown('writing', this.byIndex()))
    const sorted = new SortedStore(start, destination.format, budget.share(1 / 4), run.workers)
    for (const batch of shown('sorting', this.byIndex())) await sorted.add(batch)
    await sorted.finish()
    sorted.checkReferences(KEEP_ALL)
    yield* shown('writing', sorted.batches(KEEP_ALL))
  }

  private *byIndex(): Generator<RecordBatch> {
    const { name } = this.start
    const text = new ChunkWriter()
    const rows = this.lines.read()
    for (let firstIndex = 0, count: number; firstIndex < this.count; firstIndex += count) {
      for (count = 0; !text.isFull && rows.next(); count++) {
        text.append(rows.payload()).appendText('\n')
      }
      yield { name, format: 'sam', bytes: text.take(), firstIndex, actions: keepAll(count) }
    }
    this.lines.close()
  }
}

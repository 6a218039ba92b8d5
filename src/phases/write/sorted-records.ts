import { samProblem } from '../../formats/faults.js'
import type { WireAlignment } from '../../formats/ndjson/wire-alignment.js'
import { scanRegion } from '../../formats/records/scan.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { Fault } from '../../kernels/binding/abi.js'
import { type ReferenceTable, startTask } from '../../kernels/binding/wasm.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { COMPRESSED_LINES } from '../../spill/storage.js'
import type { FloatStyle } from '../../util/floats.js'
import type { Encoding, RenderJob } from './render-task.js'

/**
 * Accepts NDJSON records in any order, stores them as validated SAM lines, and returns them sorted
 * by `index`.
 */
export class SortedRecords {
  count = 0
  private readonly lines: Sorter

  constructor(
    private readonly name: string,
    private readonly floats: FloatStyle,
    budget: Budget,
  ) {
    // --sort needs memory of its own while these are read back.
    this.lines = new Sorter(budget.share(1 / 2), COMPRESSED_LINES)
  }

  add(alignment: WireAlignment): void {
    const wasm = startTask()
    const text = alignment.toSam(wasm, this.floats)
    const { fault, faultAt } = scanRegion(wasm, text, { format: 'sam', referenceCount: 0 })
    if (fault !== Fault.None) {
      throw alignment.refuse(samProblem(fault, wasm.slice(text).toString('latin1'), faultAt))
    }
    this.lines
      .add(alignment.index, 0, text.length)
      .setBytes(wasm.page.range(text.at, text.at + text.length))
    this.count++
  }

  /** `references` is needed only to convert to BAM. */
  *jobs(encoding: Encoding, references: ReferenceTable | undefined): Generator<RenderJob> {
    const text = new ChunkWriter()
    const rows = this.lines.read()
    for (let firstIndex = 0; firstIndex < this.count;) {
      let count = 0
      for (; !text.isFull && rows.next(); count++) text.append(rows.payload()).appendText('\n')
      yield {
        bytes: text.take(),
        count,
        encoding,
        references,
        name: this.name,
        firstIndex,
      }
      firstIndex += count
    }
  }
}

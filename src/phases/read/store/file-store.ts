import { countKept } from '../../../formats/records/edit-records.js'
import type { RecordFormat } from '../../../formats/records/scan.js'
import { borrowBuffer, CHUNK_BYTES } from '../../../io/buffer-pool.js'
import { RowGatherer } from '../../../spill/row-lists.js'
import type { RowReader } from '../../../spill/spill-row.js'
import type { Actions, RecordBatch } from './batch.js'
import { isWeaklyCompressed } from './is-weakly-compressed.js'
import type { KeptInput } from './kept-input.js'
import type { Span } from './reload.js'

/** A span that keeps fewer bytes than this is joined with the next, since short blocks compress badly. */
const MIN_KEPT_BYTES = CHUNK_BYTES / 4
const MAX_JOINED_BYTES = 8 * CHUNK_BYTES

/** The records in the input's order: the input file itself, or the copy of a pipe. */
export class FileStore {
  /** Where the first pass found each chunk of records. */
  readonly spans: Span[] = []

  constructor(
    private readonly name: string,
    private readonly format: RecordFormat,
    readonly file: KeptInput,
  ) {}

  *batches(actions: Actions, rows?: RowReader): Generator<RecordBatch> {
    const { name, format, spans } = this
    const gatherer = new RowGatherer(rows)
    const { fd } = this.file
    const hasGoodMatches = format === 'bam' && !isWeaklyCompressed(spans, { fd, name })
    for (let next = 0, index = 0; next < spans.length;) {
      const [first, firstIndex] = [next, index]
      const parts: Uint8Array[] = []
      let weight = 0
      for (
        let kept = 0;
        next < spans.length && kept < MIN_KEPT_BYTES && weight < MAX_JOINED_BYTES;
      ) {
        const { count, size } = spans[next++]
        parts.push(actions.range(index, count))
        index += count
        weight += size
        kept += (size * countKept(parts.at(-1)!)) / Math.max(count, 1)
      }
      gatherer.gatherWhile(({ major }) => major < index)
      yield {
        name,
        format,
        bytes: borrowBuffer().subarray(0, 0),
        file: { fd, spans: spans.slice(first, next), hasGoodMatches },
        weight,
        firstIndex,
        // A small Buffer is part of Node's shared pool, all of which would be copied to the worker.
        actions: parts.length === 1 ? parts[0] : new Uint8Array(Buffer.concat(parts)),
        rows: gatherer.take(),
      }
    }
  }
}

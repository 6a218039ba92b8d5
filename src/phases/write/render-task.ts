// The job of the write phase: load a batch of records, edit them, and encode them for the output.
import { BlockWriter } from '../../formats/bgzf/block-writer.js'
import { betweenRecords, cutIntoBlocks } from '../../formats/bgzf/cut-into-blocks.js'
import { recode } from '../../formats/bgzf/recode.js'
import type { Records } from '../../formats/records/convert.js'
import { editRecords } from '../../formats/records/edit-records.js'
import { referenceTable } from '../../formats/reference-table.js'
import { borrowCopy } from '../../io/buffer-pool.js'
import { IndexEntry } from '../../kernels/binding/abi.js'
import { type MemoryRange, startTask, type Wasm } from '../../kernels/binding/wasm.js'
import type { Header } from '../../model/header.js'
import type { Job } from '../../run/queue.js'
import type { ThreadSteps } from '../../run/workers.js'
import { type EditJob, withChanges } from '../edit/edit-task.js'
import { type Conversion, loadConverted } from '../read/store/batch.js'
import { reloadBam } from '../read/store/reload.js'

export interface Encoding extends Conversion {
  isBgzf: boolean
  /** zlib's level. Without one our own deflate is used, which reuses the matches of a BAM input. */
  level?: number
  /** Whether to also return the index entries that summarize the records. */
  isIndexed?: boolean
  /** Whether the records are BAM that samtools will turn into CRAM. */
  isForCram?: boolean
}

/** The records to write. */
export interface Outgoing {
  /** The input's name, for messages. */
  name: string
  header: Header
  batches: Iterable<EditJob> | AsyncIterable<EditJob>
}

export interface RenderJob extends EditJob {
  encoding: Encoding
}

export interface Rendered extends Job {
  /** Present if the encoding has `isIndexed`. */
  indexEntries?: Uint8Array
  rest?: RenderJob
}

interface Encoded {
  records: Records
  output: MemoryRange
}

export const renderTask = { name: 'render', run: render }

export async function* renderJobs(
  { header, batches }: Outgoing,
  encoding: Encoding,
): AsyncGenerator<RenderJob> {
  for await (const batch of batches) {
    const isConverted = batch.format !== encoding.format
    yield {
      ...batch,
      rest: undefined,
      encoding: isConverted ? { ...encoding, references: referenceTable(header) } : encoding,
    }
  }
}

function render(unedited: RenderJob, thread: ThreadSteps): Rendered {
  const job = withChanges(unedited, thread)
  const { encoding, rest } = job
  const wasm = startTask(encoding.references)
  const { records, output } = canRecode(job) ? recoded(wasm, job) : encoded(wasm, job)
  const bytes = borrowCopy(wasm.slice(output), job.bytes)
  return {
    bytes,
    rest,
    indexEntries: encoding.isIndexed ? indexEntriesOf(wasm, records) : undefined,
  }
}

function canRecode({ file, encoding }: RenderJob): boolean {
  const isOurBam = encoding.format === 'bam' && encoding.isBgzf && encoding.level === undefined
  return isOurBam && file !== undefined && file.hasGoodMatches && file.spans.length === 1
}

function recoded(wasm: Wasm, job: RenderJob): Encoded {
  const { fd, spans } = job.file!
  const original = reloadBam(wasm, spans[0], { fd, name: job.name }, true)
  const edited = editRecords(wasm, [original], 'bam', job)
  const writer = new BlockWriter(wasm, edited.length)
  const endOfBlock = betweenRecords(wasm, edited)
  recode(wasm, { blocks: original.blocks, edited, pieces: edited.pieces, endOfBlock }, writer)
  return { records: edited, output: writer.written }
}

function encoded(wasm: Wasm, job: RenderJob): Encoded {
  const { format, isBgzf, level, isForCram } = job.encoding
  let records = loadConverted(wasm, job, job.encoding)
  if (isForCram) {
    const at = wasm.allocate(records.length)
    records = {
      ...records,
      at,
      length: wasm.kernels.mergeMateCigars(records.at, records.length, at) - at,
    }
  }
  if (!isBgzf) return { records, output: records }
  const writer = new BlockWriter(wasm, records.length)
  for (const block of format === 'bam' ? cutIntoBlocks(wasm, records) : [records]) {
    writer.deflate(block, level)
  }
  return { records, output: writer.written }
}

function indexEntriesOf(wasm: Wasm, records: Records): Uint8Array {
  const at = wasm.allocate(IndexEntry.Bytes * records.count)
  const end = wasm.kernels.listIndexEntries(records.at, records.length, at)
  return new Uint8Array(wasm.slice({ at, length: end - at }))
}

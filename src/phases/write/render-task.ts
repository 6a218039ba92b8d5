// The job of the second pass: read records again, edit them, and encode them for the output.
import { BlockWriter } from '../../formats/bgzf/block-writer.js'
import { betweenRecords, cutIntoBlocks } from '../../formats/bgzf/cut-into-blocks.js'
import { recode } from '../../formats/bgzf/recode.js'
import {
  bamToSam,
  type FloatSpelling,
  type Records,
  type Refuse,
  samToBam,
} from '../../formats/records/convert.js'
import { copyOut, type RecordFormat, scanRegion } from '../../formats/records/scan.js'
import { Action, IndexEntry } from '../../kernels/binding/abi.js'
import {
  type MemoryRange,
  type ReferenceTable,
  startTask,
  type Wasm,
} from '../../kernels/binding/wasm.js'
import { DedupError } from '../../util/errors.js'
import type { Edits, Span } from '../read/store/replay.js'
import type { Job } from '../../run/workers.js'
import { edit } from '../edit/edit.js'
import { reloadBam, reloadSam } from '../read/store/reload.js'

export interface Encoding {
  format: RecordFormat
  floats: FloatSpelling
  isBgzf: boolean
  /** zlib's level. Without one our own deflate is used, which reuses the matches of a BAM input. */
  level?: number
  /** Whether to also return the index entries that summarize the records. */
  isIndexed?: boolean
}

export interface Replayed extends Edits {
  format: RecordFormat
  fd: number
  spans: Span[]
  /** The input is BAM whose deflate matches are worth reusing. */
  hasGoodMatches: boolean
}

export interface RenderJob extends Job {
  /**
   * The validated records to encode. If `replayed` is set, the records are read from the input
   * instead, and this is only a spare buffer.
   */
  bytes: Uint8Array
  /** The format of the records in `bytes`, if they are not SAM lines. */
  format?: RecordFormat
  /** An earlier job made `bytes` from BAM records. */
  wasBam?: boolean
  replayed?: Replayed
  count: number
  encoding: Encoding
  /** Needed only to convert between SAM and BAM. */
  references?: ReferenceTable
  /** The input's name, for messages. */
  name: string
  firstIndex: number
}

interface Encoded {
  records: Records
  output: MemoryRange
}

export const renderTask = { name: 'render', run: render }

/** `indexEntries` is present if the encoding has `isIndexed`. */
export interface Rendered extends Job {
  indexEntries?: Uint8Array
}

/**
 * Whether the job's records were originally BAM. Only then does `encoding.floats` apply, since SAM
 * text keeps its own spelling of floats.
 */
export function cameFromBam({ replayed, wasBam }: RenderJob): boolean {
  return wasBam ?? replayed?.format === 'bam'
}

function render(job: RenderJob): Rendered {
  const { encoding, replayed } = job
  const wasm = startTask(job.references)
  const { records, output } =
    replayed && canRecode(replayed, encoding)
      ? recoded(wasm, job, replayed)
      : encoded(wasm, convert(wasm, recordsOf(wasm, job), job), encoding)
  const bytes = copyOut(wasm, output, job.bytes)
  return { bytes, indexEntries: encoding.isIndexed ? indexEntriesOf(wasm, records) : undefined }
}

function canRecode({ hasGoodMatches, spans }: Replayed, encoding: Encoding): boolean {
  const usesOurCompression = encoding.isBgzf && encoding.level === undefined
  return hasGoodMatches && encoding.format === 'bam' && usesOurCompression && spans.length === 1
}

function recoded(wasm: Wasm, { name }: RenderJob, replayed: Replayed): Encoded {
  const original = reloadBam(wasm, replayed.spans[0], { fd: replayed.fd, name }, true)
  const edited = edit(wasm, [original], 'bam', replayed)
  const writer = new BlockWriter(wasm, edited.length)
  const endOfBlock = betweenRecords(wasm, edited)
  recode(wasm, { blocks: original.blocks, edited, pieces: edited.pieces, endOfBlock }, writer)
  return { records: edited, output: writer.written }
}

function encoded(wasm: Wasm, records: Records, { format, isBgzf, level }: Encoding): Encoded {
  if (!isBgzf) return { records, output: records }
  const writer = new BlockWriter(wasm, records.length)
  for (const block of format === 'bam' ? cutIntoBlocks(wasm, records) : [records]) {
    writer.deflate(block, level)
  }
  return { records, output: writer.written }
}

function recordsOf(wasm: Wasm, { replayed, bytes, count, name }: RenderJob): Records {
  if (!replayed) return { at: wasm.copyIn(bytes), length: bytes.length, count }
  const { format, spans, fd } = replayed
  const reload = format === 'sam' ? reloadSam : reloadBam
  const parts = spans.map((span) => reload(wasm, span, { fd, name }))
  return edit(wasm, parts, format, replayed)
}

function convert(wasm: Wasm, records: Records, job: RenderJob): Records {
  const from = job.replayed?.format ?? job.format ?? 'sam'
  if (from === job.encoding.format) return records

  // The error counts the records of the input, so those that were omitted are counted too.
  const refuse: Refuse = (offset, problem) => {
    const options = { format: from, referenceCount: 0x7fffffff }
    const before = scanRegion(wasm, { at: records.at, length: offset }, options).count
    const actions = job.replayed?.actions ?? []
    let place = 0
    for (let kept = 0; kept < before || actions[place] & Action.Omit; place++) {
      if (!(actions[place] & Action.Omit)) kept++
    }
    return new DedupError(`${job.name}, record ${job.firstIndex + place + 1}`, problem)
  }
  if (from === 'sam') return samToBam(wasm, records, refuse)
  return bamToSam(wasm, records, job.references!, job.encoding.floats, refuse)
}

function indexEntriesOf(wasm: Wasm, records: Records): Uint8Array {
  const at = wasm.allocate(IndexEntry.Bytes * records.count)
  const end = wasm.kernels.listIndexEntries(records.at, records.length, at)
  return new Uint8Array(wasm.slice({ at, length: end - at }))
}

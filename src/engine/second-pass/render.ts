// The job of the second pass: read records again, edit them, and encode them for the output.
import { betweenRecords, cutIntoBlocks } from '../../formats/bgzf/boundaries.js'
import { recode } from '../../formats/bgzf/recoder.js'
import { BlockWriter } from '../../formats/bgzf/writer.js'
import {
  bamToSam,
  type FloatSpelling,
  type Records,
  type Refuse,
  samToBam,
} from '../../formats/records/convert.js'
import { copyOut, type RecordFormat, scanRegion } from '../../formats/records/scan.js'
import { Action, Label, Piece, Row } from '../../kernels/binding/abi.js'
import {
  type ReferenceTable,
  type Region,
  startTask,
  type Wasm,
} from '../../kernels/binding/wasm.js'
import { DedupError } from '../../util/errors.js'
import type { Edits, Span } from '../run/replay.js'
import type { Job } from '../run/workers.js'
import { reloadBam, reloadSam } from './reload.js'

/** DT, DS, DI and MI at their longest, and a longer FLAG. */
const MAX_GROWTH_BYTES = 80

export interface Encoding {
  format: RecordFormat
  floats: FloatSpelling
  isBgzf: boolean
  /** zlib's level. Without one, BAM that came from BAM is recoded. */
  level?: number
  /** Also return the scan's rows for the BAM records, for an index. */
  wantsRows?: boolean
}

export interface Replayed extends Edits {
  format: RecordFormat
  fd: number
  spans: Span[]
}

export interface RenderJob extends Job {
  /** Checked SAM lines, or with `replayed` a spare buffer. */
  bytes: Uint8Array
  replayed?: Replayed
  count: number
  encoding: Encoding
  /** Needed to change the format. */
  references?: ReferenceTable
  /** For messages. */
  name: string
  firstIndex: number
}

export const renderTask = { name: 'render', run: render }

function render(job: RenderJob): { bytes: Uint8Array; rows?: Uint8Array } {
  const { encoding, replayed } = job
  const wasm = startTask(job.references)
  const canRecode =
    replayed?.format === 'bam' &&
    encoding.format === 'bam' &&
    encoding.level === undefined &&
    replayed.spans.length === 1

  const original = replayed?.spans.map((span) => {
    const store = { fd: replayed.fd, name: job.name }
    return replayed.format === 'sam'
      ? reloadSam(wasm, span, store)
      : reloadBam(wasm, span, store, canRecode)
  })
  const piecesAt = wasm.allocate(Piece.Bytes * job.count)
  const edited = original
    ? edit(wasm, original, replayed!, piecesAt)
    : { at: wasm.copyIn(job.bytes), length: job.bytes.length, count: job.count }
  const records = convert(wasm, edited, job)

  let output: Region = records
  if (encoding.isBgzf) {
    const writer = new BlockWriter(wasm, records.length)
    if (original && canRecode) {
      const pieces = { at: piecesAt, length: wasm.kernels.piecesEnd() - piecesAt }
      const endOfBlock = betweenRecords(wasm, edited)
      recode(wasm, { blocks: original[0].blocks, edited, pieces, endOfBlock }, writer)
    } else {
      for (const block of encoding.format === 'bam' ? cutIntoBlocks(wasm, records) : [records]) {
        writer.deflate(block, encoding.level)
      }
    }
    output = writer.written
  }
  const bytes = copyOut(wasm, output, job.bytes)
  return { bytes, rows: encoding.wantsRows ? rowsOf(wasm, records) : undefined }
}

function edit(
  wasm: Wasm,
  parts: Records[],
  { format, actions, labels }: Replayed,
  piecesAt: number,
): Records {
  const kernel = format === 'sam' ? wasm.kernels.editSam : wasm.kernels.editBam
  const actionsAt = wasm.copyIn(actions)
  const labelsAt = labels && wasm.copyIn(labels)
  const size = parts.reduce((sum, { length }) => sum + length, 0)
  const at = wasm.allocate(size + MAX_GROWTH_BYTES * actions.length)
  let end = at
  let done = 0
  for (const part of parts) {
    end = kernel(
      part.at,
      part.count,
      actionsAt + done,
      labelsAt ? labelsAt + Label.Bytes * done : 0,
      end,
      piecesAt,
    )
    done += part.count
  }
  return { at, length: end - at, count: countKept(actions) }
}

export function countKept(actions: Uint8Array): number {
  let kept = 0
  for (let i = 0; i < actions.length; i++) if (!(actions[i] & Action.Omit)) kept++
  return kept
}

function convert(wasm: Wasm, records: Records, job: RenderJob): Records {
  const from = job.replayed?.format ?? 'sam'
  if (from === job.encoding.format) return records

  const refuse: Refuse = (offset, problem) => {
    const before = scanRegion(wasm, { at: records.at, length: offset }, anyReferences(from)).count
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

function rowsOf(wasm: Wasm, records: Region): Uint8Array {
  const { rowsAt, count } = scanRegion(wasm, records, anyReferences('bam'))
  return new Uint8Array(wasm.slice({ at: rowsAt, length: count * Row.Bytes }))
}

function anyReferences(format: RecordFormat): { format: RecordFormat; referenceCount: number } {
  return { format, referenceCount: 0x7fffffff }
}

// A batch of stored records, which any thread can load and edit.
import { unknownReferenceProblem } from '../../../formats/faults.js'
import {
  bamToSam,
  type FloatSpelling,
  type Records,
  samToBam,
} from '../../../formats/records/convert.js'
import {
  type EditedRecords,
  editRecords,
  type EncodedEdits,
} from '../../../formats/records/edit-records.js'
import type { RecordFormat } from '../../../formats/records/scan.js'
import { NEWLINE } from '../../../io/read-lines.js'
import { Action } from '../../../kernels/binding/abi.js'
import type { ReferenceTable, Wasm } from '../../../kernels/binding/wasm.js'
import type { Job } from '../../../run/queue.js'
import { DedupError, type Problem } from '../../../util/errors.js'
import { reloadBam, reloadSam, type Span } from './reload.js'

export interface RecordBatch extends Job, EncodedEdits {
  /** The input's name, for messages. */
  name: string
  format: RecordFormat
  /** The checked records. It is empty if they lie in `file`. */
  bytes: Uint8Array
  /** Given if `bytes` are compressed, some of them against `sample`. `size` is their length once expanded. */
  compressed?: { sample: Uint8Array | undefined; size: number }
  /** `hasGoodMatches` says that the file is BAM whose deflate matches are worth reusing. */
  file?: { fd: number; spans: Span[]; hasGoodMatches: boolean }
  /** How many records came before these. Unless `indexes` is given, it is the first one's index. */
  firstIndex: number
  indexes?: Float64Array
  /** The rows about these records, in their order. The major key of each is its record's index. */
  rows?: Uint8Array
}

/** Says which Action each record gets, by its index. */
export interface Actions {
  at(index: number): Action
  range(firstIndex: number, count: number): Uint8Array
}

/** The format to convert records to. `references` is needed only if they are in the other one. */
export interface Conversion {
  format: RecordFormat
  floats: FloatSpelling
  references?: ReferenceTable
}

export function indexAt({ indexes, firstIndex }: RecordBatch, place: number): number {
  return indexes ? indexes[place] : firstIndex + place
}

/** Puts the records into the kernels' memory, with their edits applied. */
export function loadEdited(wasm: Wasm, batch: RecordBatch): EditedRecords {
  const { name, format, file } = batch
  const reload = format === 'sam' ? reloadSam : reloadBam
  const parts = file?.spans.map((span) => reload(wasm, span, { fd: file.fd, name })) ?? [
    loadBytes(wasm, batch),
  ]
  return editRecords(wasm, parts, format, batch)
}

function loadBytes(wasm: Wasm, { bytes, compressed, actions }: RecordBatch): Records {
  const records = { at: wasm.copyIn(bytes), length: bytes.length, count: actions.length }
  // The last line of a SAM file may lack its newline.
  wasm.bytes[records.at + bytes.length] = NEWLINE
  if (!compressed) return records
  const at = wasm.allocate(compressed.size)
  const sample = compressed.sample ? wasm.copyIn(compressed.sample) : 0
  wasm.kernels.expandBam(records.at, records.length, sample, at)
  return { ...records, at, length: compressed.size }
}

/** As `loadEdited`, and converts the records if need be. */
export function loadConverted(wasm: Wasm, batch: RecordBatch, to: Conversion): Records {
  const { name, format, actions } = batch
  const records = loadEdited(wasm, batch)
  if (format === to.format) return records

  function errorAt(keptBefore: number, problem: Problem): DedupError {
    const place = actions.findIndex((action) => !(action & Action.Omit) && keptBefore-- === 0)
    return new DedupError(`${name}, record ${indexAt(batch, place) + 1}`, problem)
  }

  if (format === 'bam') return bamToSam(wasm, records, to.references!, to.floats, errorAt)
  return samToBam(wasm, records, (place, reference) => {
    throw errorAt(place, unknownReferenceProblem(reference))
  })
}

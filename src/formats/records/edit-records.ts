import { Action, Piece } from '../../kernels/binding/abi.js'
import type { MemoryRange, Wasm } from '../../kernels/binding/wasm.js'
import type { Records } from './convert.js'
import type { RecordFormat } from './scan.js'

/** In SAM, a FLAG of one digit grows to four when it is marked. */
const MAX_FLAG_GROWTH = 3

/** An Edit for each of some records, in the form that the kernels read. */
export interface EncodedEdits {
  /** For each record an Action, which stands for `omit` and `duplicate`. */
  actions: Uint8Array
  /** If anything else changes, a line for each record. See edit-text.ts. */
  changes?: Uint8Array
}

export interface EditedRecords extends Records {
  /** For BAM, a Piece for each byte range of the last part that was copied unchanged. */
  pieces: MemoryRange
}

/** Copies the SAM or BAM records of all parts into one region, each with its edit applied. */
export function editRecords(
  wasm: Wasm,
  parts: Records[],
  format: RecordFormat,
  { actions, changes }: EncodedEdits,
): EditedRecords {
  const kernel = format === 'sam' ? wasm.kernels.editSam : wasm.kernels.editBam
  const size = parts.reduce((sum, { length }) => sum + length, 0)
  // In BAM, an item of an array may take twice the bytes of its text.
  const at = wasm.allocate(size + MAX_FLAG_GROWTH * actions.length + 2 * (changes?.length ?? 0))
  const piecesAt = wasm.allocate(Piece.Bytes * actions.length)
  let actionsAt = wasm.copyIn(actions)
  wasm.kernels.useEdits(changes ? wasm.copyIn(changes) : 0)
  let end = at
  for (const part of parts) {
    end = kernel(part.at, part.count, actionsAt, end, piecesAt)
    actionsAt += part.count
  }
  const pieces = {
    at: piecesAt,
    length: format === 'bam' ? wasm.kernels.piecesEnd() - piecesAt : 0,
  }
  return { at, length: end - at, count: countKept(actions), pieces }
}

export function countKept(actions: Uint8Array): number {
  let omitted = 0
  for (let i = 0; i < actions.length; i++) omitted += actions[i] & Action.Omit
  return actions.length - omitted / Action.Omit
}

/** The actions that leave `count` records as they are. */
export function keepAll(count: number): Uint8Array {
  return new Uint8Array(count).fill(Action.KeepFlag)
}

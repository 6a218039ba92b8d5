import type { Records } from '../../formats/records/convert.js'
import type { RecordFormat } from '../../formats/records/scan.js'
import { Action, Piece } from '../../kernels/binding/abi.js'
import type { MemoryRange, Wasm } from '../../kernels/binding/wasm.js'
import type { Edits } from '../read/store/replay.js'

/** In SAM, a FLAG of one digit grows to four when it is marked. */
const MAX_FLAG_GROWTH = 3

export interface Edited extends Records {
  /**
   * For BAM, a Piece for each byte range that was copied unchanged. It covers the last part only.
   */
  pieces: MemoryRange
}

/**
 * Copies the records of all parts into one region, each with its flag and tags edited, or left out.
 */
export function edit(wasm: Wasm, parts: Records[], format: RecordFormat, edits: Edits): Edited {
  const { actions, tagChanges } = edits
  const kernel = format === 'sam' ? wasm.kernels.editSam : wasm.kernels.editBam
  const size = parts.reduce((sum, { length }) => sum + length, 0)
  // In BAM, an item of an array may take twice the bytes of its text.
  const at = wasm.allocate(size + MAX_FLAG_GROWTH * actions.length + 2 * (tagChanges?.length ?? 0))
  const piecesAt = wasm.allocate(Piece.Bytes * actions.length)
  let actionsAt = wasm.copyIn(actions)
  wasm.kernels.useTagChanges(tagChanges ? wasm.copyIn(tagChanges) : 0)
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

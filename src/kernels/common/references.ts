// The header's reference names, by number and by name.
import { hashBytes } from './hash'

export const NO_REFERENCE = -1

let offsets: usize = 0
let names: usize = 0
let slots: usize = 0
let slotMask: u32 = 0

/**
 * `table` holds count + 1 offsets, then the names. `emptySlots` is zeroed room for a hash table of
 * `slotCount` words, a power of two above `count`.
 */
export function useReferences(table: usize, count: u32, emptySlots: usize, slotCount: u32): void {
  offsets = table
  names = table + 4 * (count + 1)
  slots = emptySlots
  slotMask = slotCount - 1
  for (let id: u32 = 0; id < count; id++) {
    const slot = slotOf(referenceName(id), referenceNameLength(id))
    if (!load<u32>(slot)) store<u32>(slot, id + 1)
  }
}

export function referenceName(id: u32): usize {
  return names + load<u32>(offsets + 4 * id)
}

export function referenceNameLength(id: u32): usize {
  return referenceName(id + 1) - referenceName(id)
}

export function referenceId(name: usize, length: usize): i32 {
  return load<i32>(slotOf(name, length)) - 1
}

/** The slot that holds a name, or the empty one where it belongs. */
function slotOf(name: usize, length: usize): usize {
  let probe = <u32>hashBytes(name, length, 0)
  let slot: usize, entry: u32
  do {
    slot = slots + 4 * (probe++ & slotMask)
    entry = load<u32>(slot)
  } while (entry && !isNamed(entry - 1, name, length))
  return slot
}

function isNamed(id: u32, name: usize, length: usize): bool {
  return referenceNameLength(id) == length && !memory.compare(referenceName(id), name, length)
}

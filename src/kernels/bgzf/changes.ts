// Finds the bytes in which two blocks of equal size differ.
import { commonLength64 } from './tokens'

/** Entry i is the number of changed bytes before position i. */
const CHANGES = memory.data(65536 + 64, 16)
const MAX_CHANGES = 255

/** Fills CHANGES. Returns false if more than MAX_CHANGES bytes differ. */
export function findChanges(old: usize, data: usize, size: u32): bool {
  let count = 0
  for (let at: u32 = 0; at <= size;) {
    const counts = i8x16.splat(<i8>count)
    v128.store(at, counts, CHANGES)
    v128.store(at, counts, CHANGES + 16)
    v128.store(at, counts, CHANGES + 32)
    v128.store(at, counts, CHANGES + 48)
    if (areEqual64(old + at, data + at)) {
      at += 64
      continue
    }
    at += commonLength64(old + at, data + at) + 1
    if (at > size) break
    if (++count > MAX_CHANGES) return false
  }
  return true
}

export function changesIn(start: u32, end: u32): u32 {
  return load<u8>(end, CHANGES) - load<u8>(start, CHANGES)
}

function areEqual64(a: usize, b: usize): bool {
  const low = v128.or(differenceAt(a, b), differenceAt(a + 16, b + 16))
  const high = v128.or(differenceAt(a + 32, b + 32), differenceAt(a + 48, b + 48))
  return !v128.any_true(v128.or(low, high))
}

function differenceAt(a: usize, b: usize): v128 {
  return v128.xor(v128.load(a), v128.load(b))
}

import { RowHead } from '../binding/abi'
import { append } from '../common/bytes'

const KEY_BITS = 20
/** For each value of the low bits of a key, whether one row has it, and whether two do. */
const SEEN = memory.data(1 << (KEY_BITS - 2), 16)

/**
 * Copies those spill rows whose major key another row has too, and a few others. The keys must be
 * hashes. Returns the end of the output.
 */
export function dropUnique(rows: usize, length: usize, out: usize): usize {
  memory.fill(SEEN, 0, 1 << (KEY_BITS - 2))
  for (let row = rows; row < rows + length; row += bytesOf(row)) {
    const key = keyOf(row)
    const seen: u32 = load<u8>(key >> 2, SEEN)
    const once: u32 = 1 << (2 * (key & 3))
    store<u8>(key >> 2, seen | once | ((seen & once) << 1), SEEN)
  }
  for (let row = rows; row < rows + length; row += bytesOf(row)) {
    const key = keyOf(row)
    if (((<u32>load<u8>(key >> 2, SEEN)) >> (2 * (key & 3))) & 2) {
      out = append(out, row, bytesOf(row))
    }
  }
  return out
}

function keyOf(row: usize): u32 {
  return (<u32>(<i64>load<f64>(row, RowHead.Major))) & ((1 << KEY_BITS) - 1)
}

function bytesOf(row: usize): usize {
  return RowHead.Bytes + ((load<u32>(row, RowHead.Size) + 3) & ~3)
}

// Finds the ends in a template's dedupKey, as DedupKey.parse does. Parsing every key in JavaScript
// would take a tenth of the time of pick-best.
import { KeyEnd, WireTemplateRow } from '../binding/wire-abi'
import { byteAt, COLON, COMMA, find, MINUS, PLUS } from '../common/bytes'
import { codeOf } from '../common/hash'
import { integer } from '../sam/text'
import { BACKSLASH, CLOSE_ARRAY, OPEN_ARRAY, QUOTE, skipByte, skipInteger } from './tokens'

const TWO_UNDERSCORES: u16 = 0x5f5f

/**
 * Stores the ends of the JSON string from `key` to `stop`, and returns their number. Returns 0 if
 * the key is unusual, or if the array at `endKeys` is not just each end with the key's suffix.
 */
export function splitKey(key: usize, stop: usize, endKeys: usize, row: usize): u32 {
  if (byteAt(key) != QUOTE || find(BACKSLASH, key, stop) < stop) return 0
  const firstStop = scanEnd(key + 1, stop, row + WireTemplateRow.Ends)
  const second = firstStop && load<u16>(firstStop) == TWO_UNDERSCORES ? firstStop + 2 : 0
  const suffix = second
    ? scanEnd(second, stop, row + WireTemplateRow.Ends + KeyEnd.Bytes)
    : firstStop
  if (!suffix) return 0
  store<u32>(row + WireTemplateRow.SuffixLength, <u32>(stop - 1 - suffix))
  let at = skipCopy(skipCopy(skipByte(endKeys, OPEN_ARRAY), key, firstStop), suffix, stop)
  if (second) at = skipCopy(skipByte(skipByte(at, COMMA), QUOTE), second, stop)
  return skipByte(at, CLOSE_ARRAY) ? (second ? 2 : 1) : 0
}

/** Reads REFERENCE:POSITION:STRAND into a KeyEnd. Returns where it stops, or 0. */
function scanEnd(reference: usize, stop: usize, end: usize): usize {
  const colon = find(COLON, reference, stop)
  if (colon == reference || colon >= stop) return 0
  const strand = skipByte(skipInteger(colon + 1, 1, i32.MAX_VALUE), COLON)
  const reverse = skipByte(strand, MINUS)
  store<u64>(end + KeyEnd.Reference, codeOf(reference, colon - reference))
  store<i32>(end + KeyEnd.Position, <i32>(reverse ? -integer : integer))
  return reverse | skipByte(strand, PLUS)
}

/** Skips a copy of the bytes from `start` to `stop`, or returns 0. */
function skipCopy(at: usize, start: usize, stop: usize): usize {
  return at && !memory.compare(at, start, stop - start) ? at + stop - start : 0
}

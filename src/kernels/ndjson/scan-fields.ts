// Scans the fields that follow a template's alignments, in any order. Every function returns the
// end of what it read, or 0.
import { MAX_TOLERANCE, TemplateField, WireTemplateRow } from '../binding/wire-abi'
import { byteAt, COMMA } from '../common/bytes'
import * as literals from './literals'
import { skipOther } from './other-fields'
import { storeSpan } from './spans'
import {
  CLOSE_ARRAY,
  isChecked,
  OPEN_ARRAY,
  skipByte,
  skipInteger,
  skipLiteral,
  skipString,
} from './tokens'
import { skipNumberOrNull, skipValue } from './values'

/** Reads up to the closing brace. Declines a line that repeats a known key. */
export function scanFields(at: usize, start: usize, row: usize): usize {
  const spans = row + WireTemplateRow.Fields
  for (let field = 0; field < TemplateField.Count; field++) store<u64>(spans + 8 * field, 0)
  while (at && byteAt(at) == COMMA) {
    const key = literals.findKey(at, literals.TEMPLATE_KEYS)
    if (!key) {
      at = skipOther(at)
      continue
    }
    const field = <i32>((key - literals.TEMPLATE_FIELDS) / literals.LITERAL_BYTES)
    if (key < literals.TEMPLATE_FIELDS || load<u64>(spans + 8 * field)) return 0
    const value = at + literals.lengthOf(key)
    // Fields from an earlier pick-best are treated as user fields, which is how plugins see them.
    at = field < TemplateField.Score ? scanKeyField(field, value, start, row) : skipOther(at)
    if (!at && isChecked) at = skipValue(value)
    storeSpan(spans + 8 * field, start, value, at)
  }
  return at
}

function scanKeyField(field: i32, at: usize, start: usize, row: usize): usize {
  if (field == TemplateField.Library) return skipString(at)
  if (field == TemplateField.DedupKey) return skipString(at) | skipLiteral(at, literals.NULL)
  if (field == TemplateField.EndKeys) return scanEndKeys(at, start, row)
  if (field == TemplateField.Tolerance) return skipInteger(at, 0, MAX_TOLERANCE)
  if (field == TemplateField.Umi) return skipString(at) | skipNumberOrNull(at)
  return skipLiteral(at, literals.STRAND_A) | skipLiteral(at, literals.STRAND_B)
}

function scanEndKeys(at: usize, start: usize, row: usize): usize {
  if (byteAt(at) != OPEN_ARRAY) return 0
  let count: u32 = 0
  if (byteAt(at + 1) == CLOSE_ARRAY) at++
  else {
    do {
      const end = skipString(at + 1)
      if (count < 2) storeSpan(row + WireTemplateRow.Ends + 8 * count, start, at + 1, end)
      count++
      at = end
    } while (at && byteAt(at) == COMMA)
  }
  store<u32>(row + WireTemplateRow.EndCount, count)
  return skipByte(at, CLOSE_ARRAY)
}

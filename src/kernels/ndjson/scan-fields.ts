// Scans the fields that follow a template's alignments, in any order. Every function returns the
// end of what it read, or 0.
import { MAX_TOLERANCE, TemplateField, WireTemplateRow } from '../binding/wire-abi'
import { byteAt, COMMA } from '../common/bytes'
import { codeOf } from '../common/hash'
import * as literals from './literals'
import { skipOther } from './other-fields'
import { storeSpan } from './spans'
import { splitKey } from './split-key'
import { isChecked, skipInteger, skipLiteral, skipString } from './tokens'
import { skipArrayOf, skipNumberOrNull, skipValue } from './values'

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
    at = field < TemplateField.Score ? skipKeyField(field, value) : skipOther(at)
    if (!at && isChecked) at = skipValue(value)
    storeSpan(spans + 8 * field, start, value, at)
  }
  if (at) storeKey(start, row)
  return at
}

/** A missing field has an empty span at the opening brace, which `splitKey` declines. */
function storeKey(start: usize, row: usize): void {
  const spans = row + WireTemplateRow.Fields
  const library = load<u32>(spans + 8 * TemplateField.Library)
  const libraryLength = load<u32>(spans + 8 * TemplateField.Library, 4) - library
  store<u64>(row + WireTemplateRow.Library, codeOf(start + library, libraryLength))
  const key = start + load<u32>(spans + 8 * TemplateField.DedupKey)
  const stop = start + load<u32>(spans + 8 * TemplateField.DedupKey, 4)
  const endKeys = start + load<u32>(spans + 8 * TemplateField.EndKeys)
  store<u32>(row + WireTemplateRow.EndCount, splitKey(key, stop, endKeys, row))
}

function skipKeyField(field: i32, at: usize): usize {
  if (field == TemplateField.Library) return skipString(at)
  if (field == TemplateField.DedupKey) return skipString(at) | skipLiteral(at, literals.NULL)
  if (field == TemplateField.EndKeys) return skipArrayOf(skipString, at)
  if (field == TemplateField.Tolerance) return skipInteger(at, 0, MAX_TOLERANCE)
  if (field == TemplateField.Umi) return skipString(at) | skipNumberOrNull(at)
  return skipLiteral(at, literals.STRAND_A) | skipLiteral(at, literals.STRAND_B)
}

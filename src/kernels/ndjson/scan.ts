// Writes rows for lines in plain form (see formats/ndjson/plain.ts), without parsing the whole of their JSON.
import { Report, Row, TemplateRow, WireRow, WireTrait } from '../binding/abi'
import { byteAt, COLON, COMMA, NEWLINE } from '../common/bytes'
import { clearFault, report } from '../common/report'
import {
  ALIGNMENTS,
  ALIGNMENTS_AGAIN,
  DEDUP_KEY,
  END_KEYS,
  isAt,
  LIBRARY,
  QNAME,
  TEMPLATE,
  TYPE,
  TYPE_AGAIN,
} from './literals'
import { scanAlignment, scanText } from './scan-alignment'
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  nextSpecial,
  QUOTE,
  setChecked,
  skipByte,
  skipFlatValue,
  skipLiteral,
  skipString,
} from './tokens'

let text: usize = 0
let nextRow: usize = 0

/**
 * Skims up to the first line that is not plain. A template's row comes before those of its
 * alignments. Returns the number of rows.
 */
export function scanWire(lines: usize, length: usize, rows: usize, isChecked: bool): u32 {
  clearFault()
  setChecked(isChecked)
  text = lines
  nextRow = rows
  let at = lines
  let count: u32 = 0
  for (; at < lines + length; count++) {
    const head = skipLiteral(skipLiteral(at, TYPE), TEMPLATE)
    const next = skipByte(
      head ? addTemplate(at, head, isChecked) : addAlignment(at, isChecked),
      NEWLINE,
    )
    if (!next) break
    at = next
  }
  report(Report.Consumed, at - lines)
  report(Report.Lines, count)
  return <u32>(nextRow - rows) / WireRow.Bytes
}

function addAlignment(start: usize, isChecked: bool): usize {
  const row = nextRow
  nextRow += WireRow.Bytes
  return endRow(row, start, scanAlignment(start, row, isChecked))
}

function addTemplate(start: usize, head: usize, isChecked: bool): usize {
  const row = nextRow
  nextRow += WireRow.Bytes
  let at = skipLiteral(scanText(skipLiteral(head, QNAME), start, row + WireRow.Qname), ALIGNMENTS)
  if (at && byteAt(at) != CLOSE_ARRAY) {
    at = addAlignment(at, isChecked)
    while (at && byteAt(at) == COMMA) at = addAlignment(at + 1, isChecked)
  }
  if (!(at = skipByte(at, CLOSE_ARRAY))) return 0
  store<u32>(row + TemplateRow.AlignmentCount, <u32>(nextRow - row) / WireRow.Bytes - 1)
  store<u32>(row + TemplateRow.FieldsAt, <u32>(at - start))
  const keyed = scanKeyFields(at, start, row)
  const end = keyed ? keyed : skipFlatFields(at)
  store<u32>(
    row + WireRow.Traits,
    WireTrait.Template | (keyed ? WireTrait.JustKeyed : end ? 0 : WireTrait.OtherFields),
  )
  if (end) return endRow(row, start, end)
  // The JSON parser gets the rest.
  at = nextSpecial(at)
  while (byteAt(at) == QUOTE || byteAt(at) == BACKSLASH) at = nextSpecial(at + 1)
  return endRow(row, start, at)
}

function scanKeyFields(at: usize, start: usize, row: usize): usize {
  at = scanText(skipLiteral(at, LIBRARY), start, row + TemplateRow.Library)
  at = scanText(skipLiteral(at, DEDUP_KEY), start, row + TemplateRow.Keys)
  at = scanText(skipLiteral(at, END_KEYS), start, row + TemplateRow.Keys + 8)
  const isPair = at != 0 && byteAt(at) == COMMA
  if (isPair) at = scanText(at + 1, start, row + TemplateRow.Keys + 16)
  store<u32>(row + TemplateRow.EndCount, isPair ? 2 : 1)
  return skipByte(skipByte(at, CLOSE_ARRAY), CLOSE_OBJECT)
}

/** Checks the rest of a template, if that is simple. */
function skipFlatFields(at: usize): usize {
  while (at && byteAt(at) == COMMA) {
    if (isAt(at, TYPE_AGAIN) || isAt(at, QNAME) || isAt(at, ALIGNMENTS_AGAIN)) return 0
    at = skipFlatValue(skipByte(skipString(at + 1), COLON))
  }
  return skipByte(at, CLOSE_OBJECT)
}

function endRow(row: usize, start: usize, end: usize): usize {
  store<u32>(row + Row.Start, <u32>(start - text))
  store<u32>(row + Row.Size, <u32>(end - start))
  return end
}

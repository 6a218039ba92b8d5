// Writes rows for lines in canonical form (see formats/ndjson/canonical-form.ts), without parsing the whole of their JSON.
import { KernelReport, ScanRow } from '../binding/abi'
import { WireRow, WireTemplateRow, WireTrait } from '../binding/wire-abi'
import { byteAt, COMMA, find, NEWLINE } from '../common/bytes'
import { clearFault, report } from '../common/report'
import { ALIGNMENTS, QNAME, TEMPLATE, TEMPLATE_KEYS } from './literals'
import { othersEnd, othersStart, setOthers, skipOthers, skipToType } from './other-fields'
import { scanAlignment } from './scan-alignment'
import { scanFields } from './scan-fields'
import { scanString, storeOthers } from './spans'
import { CLOSE_ARRAY, CLOSE_OBJECT, OPEN_ARRAY, setChecked, skipByte, skipLiteral } from './tokens'

if (<i32>ScanRow.Bytes > <i32>WireRow.Index) {
  ERROR('a row of the wire must start with a whole ScanRow')
}

let text: usize = 0
let nextRow: usize = 0
let line: u32 = 0

/**
 * Writes a row for each alignment and template, and returns the number of rows. A template's row
 * comes before those of its alignments. A line that is not in canonical form gets no row. `isChecked`
 * means that this program wrote the text, and then such a line also ends the scan.
 */
export function scanWire(lines: usize, length: usize, rows: usize, isChecked: bool): u32 {
  clearFault()
  setChecked(isChecked)
  text = lines
  nextRow = rows
  const end = lines + length
  let at = lines
  for (line = 0; at < end; line++) {
    const firstRow = nextRow
    const head = skipLiteral(skipToType(at, TEMPLATE_KEYS), TEMPLATE)
    const next = skipByte(head ? addTemplate(at, head) : addAlignment(at), NEWLINE)
    if (!next) nextRow = firstRow
    if (!next && isChecked) break
    at = next ? next : find(NEWLINE, at, end) + 1
  }
  report(KernelReport.Consumed, at - lines)
  report(KernelReport.Lines, line)
  return <u32>(nextRow - rows) / WireRow.Bytes
}

function addAlignment(start: usize): usize {
  const row = nextRow
  nextRow += WireRow.Bytes
  return endRow(row, start, scanAlignment(start, row))
}

function addTemplate(start: usize, at: usize): usize {
  const row = nextRow
  nextRow += WireRow.Bytes
  at = scanString(row + WireRow.Qname, start, skipLiteral(skipOthers(at, TEMPLATE_KEYS), QNAME))
  at = addAlignments(skipLiteral(skipOthers(at, TEMPLATE_KEYS), ALIGNMENTS))
  store<u32>(row + WireTemplateRow.AlignmentCount, <u32>(nextRow - row) / WireRow.Bytes - 1)
  store<u32>(row + WireRow.Traits, WireTrait.Template)
  at = scanFields(at, start, row)
  storeOthers(row, start)
  return endRow(row, start, skipByte(at, CLOSE_OBJECT))
}

function addAlignments(at: usize): usize {
  const templateOthersStart = othersStart
  const templateOthersEnd = othersEnd
  at = skipByte(at, OPEN_ARRAY)
  if (at && byteAt(at) != CLOSE_ARRAY) {
    at = addAlignment(at)
    while (at && byteAt(at) == COMMA) at = addAlignment(at + 1)
  }
  setOthers(templateOthersStart, templateOthersEnd)
  return skipByte(at, CLOSE_ARRAY)
}

function endRow(row: usize, start: usize, end: usize): usize {
  store<u32>(row + ScanRow.Start, <u32>(start - text))
  store<u32>(row + ScanRow.Size, <u32>(end - start))
  store<u32>(row + WireRow.Line, line)
  return end
}

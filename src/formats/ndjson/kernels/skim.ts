// Writes rows for lines in plain form (see ../plain.ts), without parsing the whole of their JSON.
import { Report, Row, WireRow, WireTrait } from '../../abi'
import { byteAt, COMMA, NEWLINE } from '../../kernels/bytes'
import { clearFault, report } from '../../kernels/report'
import { ALIGNMENTS, QNAME, TEMPLATE, TYPE } from './phrases'
import { skimAlignment, skimText } from './skim-alignment'
import {
  BACKSLASH,
  CLOSE_ARRAY,
  nextSpecial,
  QUOTE,
  setChecked,
  skipByte,
  skipPhrase,
} from './tokens'

let text: usize = 0
let nextRow: usize = 0

/**
 * Skims up to the first line that is not plain. A template's row comes before those of its
 * alignments. Returns the number of rows.
 */
export function skimWire(lines: usize, length: usize, rows: usize, isChecked: bool): u32 {
  clearFault()
  setChecked(isChecked)
  text = lines
  nextRow = rows
  let at = lines
  let count: u32 = 0
  for (; at < lines + length; count++) {
    const head = skipPhrase(skipPhrase(at, TYPE), TEMPLATE)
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
  return endRow(row, start, skimAlignment(start, row, isChecked))
}

/** The fields after `alignments` are few, and are left to the JSON parser. */
function addTemplate(start: usize, head: usize, isChecked: bool): usize {
  const row = nextRow
  nextRow += WireRow.Bytes
  let at = skipPhrase(skimText(skipPhrase(head, QNAME), start, row + WireRow.Qname), ALIGNMENTS)
  if (at && byteAt(at) != CLOSE_ARRAY) {
    at = addAlignment(at, isChecked)
    while (at && byteAt(at) == COMMA) at = addAlignment(at + 1, isChecked)
  }
  if (!(at = skipByte(at, CLOSE_ARRAY))) return 0
  store<u32>(row + WireRow.Traits, WireTrait.Template)
  store<u32>(row + WireRow.AlignmentCount, <u32>(nextRow - row) / WireRow.Bytes - 1)
  store<u32>(row + WireRow.FieldsAt, <u32>(at - start))
  at = nextSpecial(at)
  while (byteAt(at) == QUOTE || byteAt(at) == BACKSLASH) at = nextSpecial(at + 1)
  return endRow(row, start, at)
}

function endRow(row: usize, start: usize, end: usize): usize {
  store<u32>(row + Row.Start, <u32>(start - text))
  store<u32>(row + Row.Size, <u32>(end - start))
  return end
}

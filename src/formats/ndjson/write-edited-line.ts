import { ScanRow } from '../../kernels/binding/abi.js'
import { WireRow } from '../../kernels/binding/wire-abi.js'
import { type Edit, flagAfter, type TagChanges } from '../../model/edit.js'
import type { AlignmentLine } from '../../model/lines.js'
import { stringify } from '../../util/json.js'
import { decodeText } from '../../util/text.js'
import type { LineSink } from '../../util/text-sink.js'
import { editFields } from '../records/edit-fields.js'
import { typeOfChange } from '../records/edit-text.js'
import { canonicalAlignment } from './canonical-form.js'
import type { WirePage } from './wire-page.js'

/**
 * Writes an alignment line with its edit applied. A new flag and tags of new names go straight into
 * the JSON text. For any other change the line is parsed, which is several times slower.
 */
export function writeEditedLine(out: LineSink, page: WirePage, row: number, edit: Edit): void {
  const start = page.word(row + ScanRow.Start)
  const end = start + page.word(row + ScanRow.Size)
  const { tags, seq, qual } = edit
  if (seq !== undefined || qual !== undefined || (tags && !areNew(tags, page, row, end))) {
    const line = JSON.parse(decodeText(page.bytes.subarray(start, end))) as AlignmentLine
    return void out.appendText(canonicalAlignment(editFields(line, edit)))
  }
  let done = start
  const copyUpTo = (at: number): LineSink => out.append(page.range(done, (done = at)))
  /** Adds `items`, each after its separator, to the end of a JSON object or string. */
  const extend = (span: number, items: string): void => {
    const closing = page.endOf(row, span) - 1
    copyUpTo(closing).appendText(closing > page.startOf(row, span) + 1 ? items : items.slice(1))
  }

  const flag = page.view.getUint16(row + ScanRow.Flag, true)
  if (flagAfter(edit, flag) !== flag) {
    copyUpTo(page.startOf(row, WireRow.Flag)).appendNumber(flagAfter(edit, flag))
    done += `${flag}`.length
  }
  let [values, types] = ['', '']
  for (const key in tags) {
    if (tags[key] === null) continue
    values += `,"${key.slice(0, 2)}":${stringify(tags[key])}`
    types += ` ${key.slice(0, 2)}:${typeOfChange(key, tags[key])}`
  }
  if (values !== '') {
    extend(WireRow.Tags, values)
    extend(WireRow.TagTypes, types)
  }
  copyUpTo(end)
}

/** Whether the line has `tagTypes`, and certainly no tag of these names. */
function areNew(tags: TagChanges, page: WirePage, row: number, end: number): boolean {
  if (!page.has(row, WireRow.TagTypes)) return false
  const rest = page.bytes.toString('latin1', page.startOf(row, WireRow.Tags), end)
  const mayHave = (name: string): boolean => rest.includes(`"${name}`) || rest.includes(` ${name}`)
  return !Object.keys(tags).some((key) => mayHave(key.slice(0, 2)))
}

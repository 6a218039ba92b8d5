import type { ChunkWriter } from '../../io/chunk-writer.js'
import { ScanRow } from '../../kernels/binding/abi.js'
import { WireRow } from '../../kernels/binding/wire-abi.js'
import { type Edit, flagAfter, type TagChanges } from '../../model/edit.js'
import { stringify } from '../../util/json.js'
import { typeOfChange } from '../records/edit-text.js'
import type { WirePage } from './wire-page.js'

/**
 * Writes an alignment line with a new flag and tags of new names, which go straight into the JSON
 * text. For any other edit it writes nothing and returns false, since the line must be parsed.
 */
export function writeEditedLine(
  out: ChunkWriter,
  page: WirePage,
  row: number,
  edit: Edit,
): boolean {
  const start = page.word(row + ScanRow.Start)
  const end = start + page.word(row + ScanRow.Size)
  const { tags, seq, qual } = edit
  if (seq !== undefined || qual !== undefined) return false
  if (tags && !areNew(tags, page, row, end)) return false
  let done = start
  const copyUpTo = (at: number): ChunkWriter => out.append(page.range(done, (done = at)))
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
  return true
}

/** Whether the line has `tagTypes`, and certainly no tag of these names. */
function areNew(tags: TagChanges, page: WirePage, row: number, end: number): boolean {
  if (!page.has(row, WireRow.TagTypes)) return false
  const rest = page.bytes.toString('latin1', page.startOf(row, WireRow.Tags), end)
  const mayHave = (name: string): boolean => rest.includes(`"${name}`) || rest.includes(` ${name}`)
  return !Object.keys(tags).some((key) => mayHave(key.slice(0, 2)))
}

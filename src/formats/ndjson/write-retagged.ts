// Writes an alignment line with changed tags.
import { ScanRow } from '../../kernels/binding/abi.js'
import { WireRow } from '../../kernels/binding/wire-abi.js'
import type { AlignmentLine } from '../../model/lines.js'
import type { TagChanges } from '../../model/tag-changes.js'
import { stringify } from '../../util/json.js'
import { decodeText } from '../../util/text.js'
import type { LineSink } from '../../util/text-sink.js'
import { changeTagsOf } from '../records/tag-changes.js'
import { inferType } from '../sam/tags.js'
import { canonicalAlignment } from './canonical-form.js'
import type { WirePage } from './wire-page.js'

/**
 * Inserts the new tags directly into the JSON text. The line is parsed only if it has no tagTypes,
 * or may already have a tag with one of the changed names.
 */
export function writeRetagged(
  out: LineSink,
  page: WirePage,
  row: number,
  changes: TagChanges,
): void {
  const start = page.word(row + ScanRow.Start)
  const end = start + page.word(row + ScanRow.Size)
  const tagsEnd = page.endOf(row, WireRow.Tags) - 1
  const hasTypes = page.has(row, WireRow.TagTypes)
  const rest = page.bytes.toString('latin1', page.startOf(row, WireRow.Tags), end)
  let tags = ''
  let types = ''
  for (const name in changes) {
    if (!hasTypes || rest.includes(`"${name}`) || rest.includes(` ${name}`)) {
      return void out.appendText(retagged(decodeText(page.bytes.subarray(start, end)), changes))
    }
    if (changes[name] === null) continue
    tags += `,"${name}":${stringify(changes[name])}`
    types += ` ${name}:${inferType(changes[name], undefined)}`
  }
  const typesEnd = page.endOf(row, WireRow.TagTypes) - 1
  const hadTags = tagsEnd > page.startOf(row, WireRow.Tags) + 1
  const hadTypes = typesEnd > page.startOf(row, WireRow.TagTypes) + 1
  out.append(page.range(start, tagsEnd)).appendText(hadTags ? tags : tags.slice(1))
  out.append(page.range(tagsEnd, typesEnd)).appendText(hadTypes ? types : types.slice(1))
  out.append(page.range(typesEnd, end))
}

function retagged(json: string, changes: TagChanges): string {
  const line = JSON.parse(json) as AlignmentLine
  changeTagsOf(line, changes)
  return canonicalAlignment(line)
}

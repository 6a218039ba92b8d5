import { type Edit, flagAfter, isReplaced, withChanges } from '../../model/edit.js'
import type { AlignmentLine } from '../../model/lines.js'
import { omit } from '../../util/json.js'
import { typeOfChange } from './edit-text.js'

/** Applies an edit to the parsed fields of a record, and keeps `tagTypes` and `verbatim` in step. */
export function editFields(line: AlignmentLine, edit: Edit | undefined): AlignmentLine {
  if (!edit) return line
  const { tags, seq = line.seq, qual = line.qual } = edit
  Object.assign(line, { flag: flagAfter(edit, line.flag), seq, qual })
  if (!tags) return line
  const isGone = (name: string): boolean => isReplaced(name, tags)
  const newTypes = Object.entries(tags)
    .filter(([, value]) => value !== null)
    .map(([key, value]) => `${key.slice(0, 2)}:${typeOfChange(key, value)}`)
  const oldTypes = line.tagTypes?.split(' ').filter((entry) => entry && !isGone(entry))
  const goneNames = Object.keys(line.tags).filter(isGone)
  line.verbatim &&= omit(line.verbatim, goneNames) as typeof line.verbatim
  line.tags = withChanges(line.tags, tags)
  // A line may lack `tagTypes`. It gains that field only for a type that its value does not imply.
  const hasNamedType = Object.keys(tags).some((key) => key.length > 2)
  const unlisted = Object.keys(line.tags).filter((name) => !isGone(name))
  const types = oldTypes ?? (hasNamedType && unlisted.map((name) => `${name}:i`))
  line.tagTypes = types ? [...types, ...newTypes].join(' ') : undefined
  return line
}

// The rows about single records. The major key of each is the record's index, or on lines the
// number of its template's line. The minor key says what the row holds.
import { writeEdit } from '../../formats/records/edit-text.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Edit } from '../../model/edit.js'
import type { RowSink } from '../../spill/spill-row.js'

/** The edits are applied in the order of this list. */
export const enum Holds {
  /** The verdict of the record's template. */
  VerdictOfPrimary,
  VerdictOfNonPrimary,
  /** The index of a non-primary record that belongs to this record's template. */
  Link,
  /** The edit of the steps before the sets. */
  EarlyEdit,
  /** The edit that a template step gave to the other records of a segment. */
  SegmentEdit,
  /** A request to load the record for a set. */
  Request,
  /** A whole-set step's edit. Its minor key is this plus the record's index among the primaries. */
  LateEdit,
}

const text = new ChunkWriter()

export function addEditRow(rows: RowSink, major: number, holds: Holds, edit: Edit): void {
  writeEdit(text, edit)
  rows.add(major, holds, text.length).setBytes(text.reuse())
}

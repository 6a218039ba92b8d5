// The text tags that name a line of the header, and so must be updated when a merge renames that
// line.
import type { Renames } from './merge-headers.js'

/** By tag name, a function from the tag's old value to its new one. */
export type TagRenames = Map<string, (value: string) => string>

/** SA and OA are in the SAM specification. bwa writes XA and XB. */
const ALIGNMENT_LIST_TAGS = ['SA', 'OA', 'XA', 'XB']

/** One entry of such a list: a reference, a position, and more fields up to a semicolon. */
const LISTED_ALIGNMENT = /([^,]+)(,[+-]?\d+,[^;]*;?)/gy

/** The result has entries only for the tags that can change. */
export function tagRenames({ names: references, RG, PG }: Renames): TagRenames {
  const renames: TagRenames = new Map()
  for (const [tag, names] of Object.entries({ RG, PG, CC: references })) {
    if (names.size > 0) renames.set(tag, (name) => names.get(name) ?? name)
  }
  if (references.size === 0) return renames
  const renameEntry = (_: string, name: string, rest: string): string =>
    (references.get(name) ?? name) + rest
  for (const tag of ALIGNMENT_LIST_TAGS) {
    renames.set(tag, (list) => list.replace(LISTED_ALIGNMENT, renameEntry))
  }
  return renames
}

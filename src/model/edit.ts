// Whatever changes in a record is one Edit. Each form of record has one function that applies it:
// the kernels editBam and editSam, and writeEditedLine for a line of NDJSON.
import { Flag } from './flags.js'
import type { TagValue } from './lines.js'

/**
 * New tag values. A key is a tag's name, or its name and type as in `XS:A`. A value replaces all
 * tags of that name, and goes after the other tags. `null` removes them. Nothing checks these
 * later, so what a user supplied must go through checkNewTags first.
 */
export type TagChanges = Readonly<Record<string, TagValue>>

export interface Edit {
  /** Leaves the record out. This and `duplicate` follow from the verdicts, and no step sets them. */
  readonly omit?: boolean
  /** Sets or clears the flag 0x400. */
  readonly duplicate?: boolean
  readonly tags?: TagChanges
  /** New bases and qualities, as SAM writes them. Each must be as long as SEQ. */
  readonly seq?: string
  readonly qual?: string
}

/** One edit that does what `first` and then `second` do. */
export function combineEdits(first: Edit | undefined, second: Edit): Edit {
  if (!first) return second
  const tags =
    first.tags && second.tags
      ? { ...withoutReplaced(first.tags, second.tags), ...second.tags }
      : (first.tags ?? second.tags)
  return {
    omit: second.omit ?? first.omit,
    duplicate: second.duplicate ?? first.duplicate,
    tags,
    seq: second.seq ?? first.seq,
    qual: second.qual ?? first.qual,
  }
}

export function flagAfter({ duplicate }: Edit, flag: number): number {
  if (duplicate === undefined) return flag
  return duplicate ? flag | Flag.Duplicate : flag & ~Flag.Duplicate
}

/** Whether the changes replace or remove this tag. A record's second XS is called XS#2. */
export function isReplaced(name: string, changes: TagChanges): boolean {
  for (const key in changes) if (key[0] === name[0] && key[1] === name[1]) return true
  return false
}

/** A record's tags after the changes. */
export function withChanges<Tags extends object>(tags: Tags, changes: TagChanges): Tags {
  const changed = withoutReplaced(tags, changes)
  for (const key in changes) if (changes[key] !== null) changed[key.slice(0, 2)] = changes[key]
  return changed as Tags
}

function withoutReplaced(tags: object, changes: TagChanges): Record<string, TagValue> {
  return Object.fromEntries(Object.entries(tags).filter(([name]) => !isReplaced(name, changes)))
}

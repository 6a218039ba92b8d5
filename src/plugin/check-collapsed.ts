// Checks what a plugin's `collapse` returned, and turns it into changes to the survivor's reads.
import { parseTagTypes } from '../formats/sam/tags.js'
import { isReplaced, type TagChanges } from '../model/edit.js'
import type { CollapsedRead, CollapsedSet, Read, ScoredTemplate } from '../model/plugin.js'
import type { WrittenRecord } from '../model/verdict.js'
import { checkNewTags } from './check-new-tags.js'

/** `seq` and `qual` are given only if they differ from the read's. */
export interface ReadChanges {
  seq: string | undefined
  qual: string | undefined
  tags: TagChanges
}

export interface CheckedCollapse {
  survivor: ScoredTemplate
  reads: ReadChanges[]
}

export interface CollapseChecks {
  isShown(value: unknown): value is ScoredTemplate
  onUndefinedTag(this: void, name: string): void
  /** `wanted` follows "Make it return" in the message. */
  errorFor(value: unknown, wanted: string, survivor?: ScoredTemplate): Error
}

/** The letters that BAM can hold (SAM specification, 4.2.3). */
const BASES = /^[=ACMGRSVTWYHKDBN]*$/i
const QUALITIES = /^[!-~]*$/
const FIELDS = ['seq', 'qual', 'tags']

// The standard tags that describe a read's bases or qualities, or those of its mate (SAMtags). Mm
// and Ml are the draft names of MM and ML.
const OF_BASES = new Set(['MD', 'NM', 'MM', 'ML', 'MN', 'Mm', 'Ml'])
const OF_BASES_OR_QUALITIES = new Set(['OQ', 'BQ', 'UQ', 'E2', 'U2'])
const OF_MATE = new Set(['R2', 'Q2'])

export function checkCollapsed(result: unknown, checks: CollapseChecks): CheckedCollapse | null {
  if (result === null) return null
  const { survivor, reads } = Object(result) as Partial<CollapsedSet>
  if (survivor === undefined) {
    throw checks.errorFor(result, '{ survivor, reads }, or null to leave the set out')
  }
  if (!checks.isShown(survivor)) {
    const wanted = 'a survivor that is one of the templates that it was given, and not a copy'
    throw checks.errorFor({ survivor }, wanted)
  }
  const old = survivor.reads
  if (!Array.isArray(reads) || reads.length !== old.length) {
    const wanted = `reads with one { seq, qual, tags } for each of the survivor's reads, here ${old.length}`
    throw checks.errorFor({ reads }, wanted, survivor)
  }
  const changes = old.map((read, i) =>
    checkRead(reads[i], read, checks.onUndefinedTag, (value, wanted) =>
      checks.errorFor(value, `in reads[${i}] ${wanted}`, survivor),
    ),
  )
  changes.forEach((own, i) => removeStaleTags(old[i], own, changes[1 - i]))
  return { survivor, reads: changes }
}

function checkRead(
  given: unknown,
  read: Read,
  onUndefinedTag: (name: string) => void,
  errorFor: (value: unknown, wanted: string) => Error,
): ReadChanges {
  // A copy of the read, such as { ...read, seq }, may have other fields if they are unchanged.
  const isKnown = (name: string): boolean =>
    FIELDS.includes(name) ||
    (name in read && Object.is((given as Read)[name as keyof Read], read[name as keyof Read]))
  if (typeof given !== 'object' || given === null || !Object.keys(given).every(isKnown)) {
    throw errorFor(given, 'an object with only seq, qual and tags, any of which may be absent')
  }
  const { seq = read.seq, qual = read.qual, tags } = given as CollapsedRead
  const length = read.seq === '*' ? 0 : read.seq.length
  const check = (name: 'seq' | 'qual', text: unknown, letters: RegExp, what: string): void => {
    if (text === read[name]) return
    if (length === 0) throw errorFor({ [name]: text }, `no ${name}, since the read's SEQ is *`)
    if (typeof text !== 'string' || !letters.test(text)) {
      throw errorFor({ [name]: text }, `a ${name} that is a string of ${what}`)
    }
    if (text.length !== length) {
      throw errorFor(
        { [name]: text },
        `a ${name} of the read's length, ${length}, and not ${text.length}`,
      )
    }
  }
  check('seq', seq, BASES, 'A, C, G, T, N or other IUPAC letters')
  check('qual', qual, QUALITIES, 'the characters ! to ~')
  const newTags =
    tags && tags !== read.tags ? checkNewTags(tags, typesOf(read), onUndefinedTag) : {}
  if (typeof newTags === 'string') throw errorFor({ tags }, newTags)
  return {
    seq: seq === read.seq ? undefined : seq.toUpperCase(),
    qual: qual === read.qual ? undefined : qual,
    tags: newTags,
  }
}

/** Finding a tag's type decodes the whole record, so that is skipped for MD, NM and their like. */
function typesOf(read: Read & { tagTypes?: string }): Pick<WrittenRecord, 'tagType'> {
  return {
    tagType: (name, evenIfUsual) =>
      name in read.tags && (evenIfUsual || !OF_BASES.has(name))
        ? parseTagTypes(read.tagTypes ?? '').get(name)
        : undefined,
  }
}

/** Removes each tag that the changes make untrue, unless the plugin gave it a new value. */
function removeStaleTags(read: Read, own: ReadChanges, mate: ReadChanges | undefined): void {
  const isChanged = (own.seq ?? own.qual) !== undefined
  const isMateChanged = (mate?.seq ?? mate?.qual) !== undefined
  if (!isChanged && !isMateChanged) return
  for (const name in read.tags) {
    const isStale =
      (own.seq !== undefined && OF_BASES.has(name)) ||
      (isChanged && OF_BASES_OR_QUALITIES.has(name)) ||
      (isMateChanged && OF_MATE.has(name))
    if (isStale && !isReplaced(name, own.tags)) own.tags = { ...own.tags, [name]: null }
  }
}

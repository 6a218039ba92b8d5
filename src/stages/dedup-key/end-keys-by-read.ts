import { compareEnds } from '../../../plugins/compare-ends.js'
import { numberOf } from '../../../plugins/tag.js'
import { DedupKey } from '../../model/key.js'
import type { Template } from '../../model/template.js'
import type { KeyRule } from '../../plugin/rules.js'

/** What one key plugin added to a key: a bar, and text in which any other bar is escaped. */
const SUFFIX_PART = /\|(?:\\.|[^|\\])*/gs

/** The read that a key such as `tag,name=BX,read=1` looks at, if it looks at only one. */
export function onlyReadOf({ isBuiltIn, options }: KeyRule): number | undefined {
  return isBuiltIn ? (options as { read?: number }).read : undefined
}

/**
 * Gives each read of a pair the end key that it would have as a lone read, in which a part that
 * comes from its mate is empty. So rule 6 compares the barcode of that read alone, as Picard does.
 */
export function withEndKeysByRead(key: DedupKey, { reads }: Template, rules: KeyRule[]): DedupKey {
  if (key.ends.length < 2 || reads.length < 2) return key
  const parts = key.suffix.match(SUFFIX_PART)!
  const endKeys = reads.toSorted(compareEnds).map((read) => {
    const isOfMate = (rule: KeyRule): boolean =>
      (onlyReadOf(rule) ?? numberOf(read)) !== numberOf(read)
    return DedupKey.of([read], rules.map((rule, i) => (isOfMate(rule) ? '|' : parts[i])).join(''))
  })
  return new DedupKey(key.ends, key.suffix, endKeys)
}

import { isStrandB } from '../../../plugins/umi.js'
import type { ReadAlignment } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import { DedupKey, type End } from '../../model/key.js'
import type { Umi } from '../../model/lines.js'
import { eachTemplate, type StepContext, type TemplateStep } from '../../model/step.js'
import type { Template } from '../../model/template.js'
import type { KeyRule } from '../../plugin/rules.js'
import { KeyCounts } from '../../report/key-counts.js'
import { SharedLibraries } from '../../report/shared-libraries.js'
import { onlyReadOf, withEndKeysByRead } from './end-keys-by-read.js'

const BAR_OR_BACKSLASH = /[|\\]/

interface KeyRules {
  keys: KeyRule[]
  umi: KeyRule | undefined
}

interface KeySettings {
  ignorePosition: boolean
  fullLength: boolean
  tolerance?: number
}

/** Gives each template its library, its key and its UMI. */
export function assignKeys(
  { keys, umi }: KeyRules,
  { ignorePosition, fullLength, tolerance }: KeySettings,
  { header, headerLine, warn }: StepContext,
): TemplateStep {
  const counts = new KeyCounts(keys.length)
  const sharedLibraries = new SharedLibraries(header)
  const hasKeyOfOneRead = keys.some(onlyReadOf)
  const isDuplex = umi?.isBuiltIn && (umi.options as { duplex?: boolean }).duplex === true
  const warnsOfLongReads = !ignorePosition && !fullLength && tolerance === undefined

  function assign(template: Template): void {
    const { reads, readGroup } = template
    counts.addTemplate(template)
    // A template with no UMI gets a strand too, since fgbio refuses an MI without one.
    const strand = isDuplex ? (reads.length > 0 && isStrandB(reads) ? 'B' : 'A') : undefined
    if (reads.length === 0) template.assign(readGroup.library, null, umi && null, strand)
    else {
      sharedLibraries.add(readGroup)
      const suffix = keys.length > 0 ? suffixOf(template, keys, counts) : ''
      if (warnsOfLongReads) counts.addRead(reads[0])
      const ends = ignorePosition ? [] : fullLength ? outerEndsOf(reads) : reads
      let key = suffix === null ? null : DedupKey.of(ends, suffix)
      if (key && hasKeyOfOneRead) key = withEndKeysByRead(key, template, keys)
      if (key && tolerance) key.tolerance = tolerance
      template.assign(readGroup.library, key, umi && umiOf(template, umi, strand), strand)
    }
  }

  return {
    ...eachTemplate(assign),
    counts: [counts, sharedLibraries.counts],
    finish({ endLine }) {
      if (!keys.some(separatesSamples)) {
        const hasUsersKey = keys.some(({ isBuiltIn }) => !isBuiltIn)
        for (const warning of sharedLibraries.warnings(hasUsersKey)) warn(warning)
      }
      for (const warning of counts.warnings(keys, headerLine !== undefined)) warn(warning)
      if (endLine) endLine.missingKey = counts.missing || undefined
    },
  }
}

/** A read that is not paired also has the end that a mate would have, at its 3′ end (rule 19). */
function outerEndsOf(reads: readonly ReadAlignment[]): readonly End[] {
  const [read] = reads
  if (reads.length > 1 || read.flag & Flag.Paired) return reads
  const { reference, pos } = read
  return [
    read,
    read.strand === '+'
      ? { reference, fivePrime: pos + read.referenceLength - 1 + read.trailingClip, strand: '-' }
      : { reference, fivePrime: pos - read.leadingClip, strand: '+' },
  ]
}

/**
 * Builds the text that the key plugins add to the key: each plugin's string, preceded by `|`. A `|`
 * inside a string is escaped, so that different lists of strings never give the same text. Returns
 * `null` if any plugin returns `null`.
 */
function suffixOf(template: Template, rules: KeyRule[], counts: KeyCounts): string | null {
  let text = ''
  let isMissing = false
  let isExempt = false
  for (let i = 0; i < rules.length; i++) {
    const key = rules[i].apply(template, template.readGroup.library)
    if (key === '') counts.empty[i]++
    if (key === null) counts.exempt[i]++
    else text += `|${BAR_OR_BACKSLASH.test(key) ? key.replace(/[|\\]/g, '\\$&') : key}`
    isMissing ||= !key
    isExempt ||= key === null
  }
  counts.asked++
  if (isMissing) counts.missing++
  return isExempt ? null : text
}

function umiOf(template: Template, rule: KeyRule, strand: Umi['strand']): Umi | null {
  const text = rule.apply(template, template.readGroup.library)
  return text === null ? null : { text, strand }
}

function separatesSamples({ isBuiltIn, typed }: KeyRule): boolean {
  return isBuiltIn && /^(sample$|tag,.*name=RG)/.test(typed)
}

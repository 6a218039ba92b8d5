import type { Context, Plugin, Read, Template } from 'sam-dedup'
import * as z from 'zod/mini'

const READ_1 = 0x40
const PAIRED = 0x1
const LOWEST = -Number.MAX_VALUE
const HINT = 'expected a tag of two characters, as in tag,name=CB'

/** What htseq-count and featureCounts write in the gene tag of a read that has no gene. */
const NO_GENE = /^(__|Unassigned)/

/** A read's second XT is called XT#2. */
export const TAG_NAME = /^..(#\d+)?$/

const options = z.strictObject({
  name: z.string(HINT).check(z.regex(TAG_NAME, HINT)),
  prefer: z.optional(z.enum(['high', 'low'], 'expected high or low')),
  missing: z.optional(z.enum(['equal', 'keep', 'error'], 'expected equal, keep or error')),
  read: z.optional(z.literal([1, 2], 'expected 1 or 2')),
})

type TagOptions = z.output<typeof options>

/**
 * Caches the name of each tag's second occurrence, such as XT#2 for XT. Building that string for
 * every read would be slow.
 */
const secondNames: Record<string, string> = {}

export default {
  name: 'tag',
  options,
  pure: true,

  /** The sum of a numeric tag over the reads that have it. A template without it loses. */
  score({ qname, reads }, { name, prefer, missing, read: mate }, context?: Context) {
    if (missing) throw new Error('missing= is an option of the key, and not of the score')
    if (mate) throw new Error('read= is an option of the key, and not of the score')
    let sum: number | undefined
    for (const read of reads) {
      const value = read.tags[name]
      if (typeof value === 'number') sum = (sum ?? 0) + value
      else if (value !== undefined && value !== null) {
        throw new Error(`its ${name} tag is ${JSON.stringify(value)}, which is not a number`)
      }
    }
    if (sum !== undefined) return prefer === 'low' ? 0 - sum : sum
    context?.warn(`${qname} has no ${name} tag. Every template without one loses.`)
    return LOWEST
  },

  /** Keys on the value of any tag, such as a cell barcode. */
  key(template, { name, missing, read }, context?: Context) {
    const value = read
      ? String(template.reads.find((each) => numberOf(each) === read)?.tags[name] ?? '')
      : tagOf(template, name, context)
    if (!NO_GENE.test(value)) return orMissing(value, missing, `${name} tag`)
    if (missing === 'keep' || missing === 'error') {
      return orMissing('', missing, `gene in its ${name} tag`)
    }
    context?.warn(
      `the ${name} tag of ${template.qname} is ${value}, which means that it has no gene. Reads with that value are deduplicated with each other, as if it were a gene. To keep them all, add missing=keep.`,
    )
    return value
  },
} satisfies Plugin<TagOptions>

/** Whether a read is read 1 or read 2. One that is not paired counts as read 1. */
export function numberOf({ flag }: Pick<Read, 'flag'>): 1 | 2 {
  return flag & PAIRED && !(flag & READ_1) ? 2 : 1
}

/** The tag of read 1, or else of its mate, as text. It is empty if neither has it. */
export function tagOf(template: Template, name: string, context?: Context): string {
  const { reads } = template
  const readOne = reads.length > 1 && reads[1].flag & READ_1 ? 1 : 0
  let { tags } = reads[readOne]
  if ((tags[name] ?? undefined) === undefined && reads.length > 1) ({ tags } = reads[1 - readOne])
  const second = (secondNames[name] ??= `${name}#2`)
  if (tags[second] !== undefined && tags[second] !== tags[name]) {
    context?.warn(
      `${template.qname} has the tag ${name} twice, and the first is used: ${String(tags[name])}. To use the second, ${String(tags[second])}, call the tag ${second}, as in --key 'tag,name=${second}'.`,
    )
  }
  return String(tags[name] ?? '')
}

/**
 * Returns the value, or for a missing one what the option `missing` asks for. STARsolo writes `-`
 * for a value that it could not find.
 */
export function orMissing(
  value: string,
  missing: TagOptions['missing'],
  what: string,
): string | null {
  if (missing === undefined || missing === 'equal' || (value !== '' && value !== '-')) return value
  if (missing === 'keep') return null
  throw new Error(`it has no ${what}, and missing=error was given`)
}

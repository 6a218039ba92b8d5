import type { Context, Plugin, Read } from 'sam-dedup'
import * as z from 'zod/mini'
import { type ComparableEnd, compareEnds } from './compare-ends.js'
import { strandOfReadOne } from './strand.js'
import tag, { orMissing, TAG_NAME, tagOf } from './tag.js'

const READ_2 = 0x80

/**
 * The comment of a FASTQ header, in Illumina's or the SRA's form. Bismark appends it to the name.
 */
const COMMENT = /_[1-4]:[YN]:\d+:(?:[ACGTN+-]+|\d*)|(?:_[^_]*\d)?_length=\d+$/
/** BCL Convert writes `r` before a UMI that it has reverse-complemented. */
const FIELDS_OF_BASES = /[:_](r?[ACGTN]+(?:[:_+-]r?[ACGTN]+)*)$/
/** Under --umi the bases may be in lower case, and one half of a duplex UMI may be empty. */
const LOOSE_FIELDS_OF_BASES = /[:_]([+-]?r?[ACGTNacgtn]+(?:[:_+-]r?[ACGTNacgtn]+)*[+-]?)$/
const NO_CALLS = /^[N+_:-]*$/i

const options = z.strictObject({
  tag: z.optional(z.string().check(z.regex(TAG_NAME, 'a tag has two characters'))),
  from: z.optional(z.enum(['tag', 'name'], 'expected tag or name')),
  pattern: z.optional(z.pipe(z.string(), z.transform(compile))),
  duplex: z.optional(z.boolean('expected true or false')),
  /**
   * On by default under --umi. A UMI taken from a read name must then consist of bases, and a UMI
   * that is all N counts as missing.
   */
  bases: z.optional(z.boolean('expected true or false')),
  missing: tag.options.shape.missing,
})

type UmiOptions = Omit<z.output<typeof options>, 'pattern'> & { pattern?: RegExp | string }

/** The UMI, from a tag or from the name. */
export default {
  name: 'umi',
  options,
  pure: true,
  key(
    template,
    { tag, from, pattern, duplex, bases, missing }: UmiOptions = {},
    context?: Context,
  ) {
    const isInName = from ? from === 'name' : pattern !== undefined && tag === undefined
    const text = isInName ? template.qname : tagOf(template, tag ?? 'RX', context)
    let umi = text
    if (pattern) umi = text.match(pattern)?.[1] ?? ''
    else if (isInName) umi = endOfName(text, bases, context)
    if (bases && NO_CALLS.test(umi)) umi = ''
    if (umi === '' || umi === '-') return orMissing(umi, missing, 'UMI')
    return duplex ? inOrderOfStrandA(umi, template.reads) : umi
  },
} satisfies Plugin<UmiOptions>

/** Illumina's converters and fastp put a UMI after a colon, and UMI-tools after an underscore. */
function endOfName(qname: string, onlyBases = false, context?: Context): string {
  const name = qname.replace(COMMENT, '')
  const bases = (onlyBases ? LOOSE_FIELDS_OF_BASES : FIELDS_OF_BASES).exec(name)?.[1]
  if (bases) return bases.replaceAll('r', '')
  if (onlyBases) return ''
  const field = name.slice(Math.max(name.lastIndexOf(':'), name.lastIndexOf('_')) + 1)
  context?.warn(
    `the name ${qname} does not end with a field of bases, so its UMI is taken to be ${field}. ` +
      'If that is wrong, give pattern=REGEX with a group around the UMI.',
  )
  return field
}

function inOrderOfStrandA(umi: string, reads: readonly Read[]): string {
  // fastp joins the halves with an underscore.
  const halves = umi.split(/[-+]/.test(umi) ? /[-+]/ : '_')
  if (halves.length !== 2) {
    throw new Error(`its UMI ${umi} is not two halves joined by - or +, as duplex=true needs`)
  }
  return isStrandB(reads) ? `${halves[1]}-${halves[0]}` : `${halves[0]}-${halves[1]}`
}

/** Whether the end of read 1 sorts after that of read 2, or a lone read implies so (rule 14). */
export function isStrandB(reads: readonly (ComparableEnd & Pick<Read, 'flag'>)[]): boolean {
  if (reads.length === 1) return strandOfReadOne(reads) === '-'
  const [one, two] = reads[0].flag & READ_2 ? [reads[1], reads[0]] : reads
  return compareEnds(one, two) > 0
}

function compile(source: string, { issues }: z.core.ParsePayload): RegExp {
  try {
    const pattern = new RegExp(source)
    // Counts the capture groups: with an empty alternative added, the pattern always matches, and
    // the match has an item for each group.
    if (new RegExp(`${source}|`).exec('')!.length > 1) return pattern
    throw new Error('it needs a group around the UMI, as in pattern=UMI_([ACGTN]+)')
  } catch (error) {
    issues.push({ code: 'custom', input: source, message: (error as Error).message })
    return z.NEVER
  }
}

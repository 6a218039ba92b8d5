// Picard's other tools that mark duplicates. They are not run, since their results differ in places
// from those of MarkDuplicates. The error gives the nearest line that sam-dedup does run.
import { publicLine } from '../../pipeline/provenance.js'
import { UsageError } from '../../util/errors.js'

export const OTHER_TOOL = /^(Simple|UmiAware)?MarkDuplicatesWithMateCigar$/

const WITHOUT_EQUIVALENT = [
  'MINIMUM_DISTANCE',
  'SKIP_PAIRS_WITH_NO_MATE_CIGAR',
  'BLOCK_SIZE',
  'UMI_METRICS',
  'UMI_METRICS_FILE',
]

export function otherToolError(tool: string, args: readonly string[]): UsageError {
  const words = args.map((word) => (word === tool ? 'MarkDuplicates' : word))
  const dropped = WITHOUT_EQUIVALENT.filter((name) => takeOption(words, name) !== undefined)
  const caveats = dropped.map((name) => `${name} has no equivalent, and is left out.`)
  if (tool.startsWith('UmiAware')) words.push(...takeUmiOptions(words, caveats))
  for (const name of ['OPTIONS_FILE', 'arguments_file']) {
    if (takeOption([...words], name)) caveats.push(`The options in the ${name} are not translated.`)
  }
  if (tool === 'MarkDuplicatesWithMateCigar') {
    const strategy = takeOption(words, '(?:DS|DUPLICATE_SCORING_STRATEGY)')
    words.push(`DS=${strategy ?? 'TOTAL_MAPPED_REFERENCE_LENGTH'}`)
  }
  return new UsageError(
    `${tool} is not supported, and MarkDuplicates does its job without the MC tag`,
    [`Run ${publicLine(['sam-dedup', ...words])} instead.`, ...caveats].join(' '),
  )
}

/** Adds to `caveats` what the returned options do differently. */
function takeUmiOptions(words: string[], caveats: string[]): string[] {
  const tag = takeOption(words, 'UMI_TAG_NAME') ?? 'RX'
  const source = [
    tag,
    takeBoolean(words, 'DUPLEX_UMI') && 'duplex=true',
    // Picard gives all the reads that lack a UMI the same, empty one.
    takeBoolean(words, 'ALLOW_MISSING_UMIS') && 'missing=equal',
  ]
  const distance = takeOption(words, 'MAX_EDIT_DISTANCE_TO_JOIN')
  const moleculeTag = takeOption(words, '(?:MOLECULAR_IDENTIFIER_TAG|ASSIGNED_UMI_TAG)')
  const tagsMolecules = moleculeTag !== undefined && moleculeTag !== 'null'
  if (tagsMolecules && moleculeTag !== 'MI') {
    caveats.push(`--tag-molecules writes the tag MI, and not ${moleculeTag}.`)
  }
  return [
    ...['--umi', source.filter(Boolean).join(), '--umi-method', 'cluster'],
    ...(distance ? ['--umi-distance', distance] : []),
    ...(tagsMolecules ? ['--tag-molecules'] : []),
  ]
}

function takeBoolean(words: string[], name: string): boolean {
  return /^t(rue)?$/i.test(takeOption(words, name) ?? '')
}

/** Removes an option in either syntax from `words`, and returns its value. */
function takeOption(words: string[], namePattern: string): string | undefined {
  const pattern = new RegExp(`^(?:--?${namePattern}$|${namePattern}=)`, 'i')
  const at = words.findIndex((word) => pattern.test(word))
  if (at < 0) return undefined
  const value = words.splice(at, 1)[0].replace(pattern, '')
  if (value) return value
  return /^[^-][^=]*$/.test(words[at] ?? '') ? words.splice(at, 1)[0] : 'true'
}

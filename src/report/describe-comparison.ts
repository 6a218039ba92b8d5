// The text that --compare prints.
import { counted, grouped } from '../util/numbers.js'
import { withoutControls } from '../util/text.js'
import type { Comparison, SurvivorMeasures } from './comparison.js'

/** A caution, given only if the other score's survivors have fewer mismatches. */
export function referenceBiasOf({ current, other }: Comparison): string[] {
  return (other.mismatchRate ?? Infinity) < (current.mismatchRate ?? 0)
    ? ['Fewer mismatches can mean reference bias: a true variant counts as a mismatch too.']
    : []
}

const decimal = (value: number): string => value.toFixed(2)
const percent = (share: number): string => `${(100 * share).toFixed(3)}%`

/** The rows of the table that sets the two kinds of survivor side by side. */
export const MEASURES: { key: keyof SurvivorMeasures; label: string; format: typeof decimal }[] = [
  { key: 'meanQuality', label: 'mean base quality', format: decimal },
  { key: 'meanMapq', label: 'mean MAPQ', format: decimal },
  { key: 'mismatchRate', label: 'mismatches (NM)', format: percent },
  { key: 'clippedShare', label: 'clipped bases', format: percent },
]

export function describeComparison(comparison: Comparison): string {
  const { scores, sets, changed, caveats } = comparison
  const share = sets > 0 ? ` (${decimal((100 * changed) / sets)}%)` : ''
  const paragraphs = [
    [`current  ${scores.current}`, `other    ${scores.other}`],
    [
      `The survivor would change in ${grouped(changed)} of ${counted(sets, 'set')} of two or more${share}.`,
      ...caveats,
    ],
    ...(changed > 0 ? [describeSurvivors(comparison), describeExamples(comparison)] : []),
  ]
  return paragraphs.map((lines) => `${lines.map(withoutControls).join('\n')}\n`).join('\n')
}

function describeSurvivors(comparison: Comparison): string[] {
  const { current, other } = comparison
  const rows = MEASURES.map(({ key, label, format }) => [
    label,
    ...[current[key], other[key]].map((value) => (value === null ? 'unknown' : format(value))),
  ])
  return [
    ...[['Survivors of those sets', 'current', 'other'], ...rows].map(
      ([label, ...values]) => label.padEnd(24) + values.map((text) => text.padStart(9)).join(''),
    ),
    ...referenceBiasOf(comparison),
  ]
}

function describeExamples({ examples }: Comparison): string[] {
  const rows = [{ size: 'set size', current: 'current', other: 'other' }, ...examples]
  const width = Math.max(...rows.map(({ current }) => current.length))
  return [
    'Examples, largest set first. Give a name to --explain to see its set.',
    ...rows.map(
      (row) => `${`${row.size}`.padStart(8)}  ${row.current.padEnd(width)}  ${row.other}`,
    ),
  ]
}

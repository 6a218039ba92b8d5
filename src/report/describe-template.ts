// The lines of --explain that are known before a template's set is decided.
import type { Candidate, UmiLink } from '../model/candidate.js'
import { Flag } from '../model/flags.js'
import type { DedupKey } from '../model/key.js'
import { kindOf, type Template } from '../model/template.js'
import { counted } from '../util/numbers.js'
import { withoutControls } from '../util/text.js'
import { describeInputFlag, describeScores, KIND_NAMES, type Ranking } from './describe-set.js'

const MAX_UMIS = 20
const MAX_KEYS = 20

/** A title that names a template, and these lines indented below it. */
export function paragraph(name: string, kind: keyof typeof KIND_NAMES, lines: string[]): string[] {
  return [`${name}: ${KIND_NAMES[kind]}`, ...lines.map((line) => `  ${line}`)].map((line) =>
    withoutControls(line),
  )
}

export function describeKey(library: Template['library'], key?: DedupKey | null): string[] {
  return [`library  ${library!.name}`, ...(key ? [`key      ${key.text}`] : [])]
}

/** Lists the keys of a joined set in the order of rule 20, so that the one that took in the others is first. */
export function describeJoinedKeys(keys: { key: DedupKey; count: number }[]): string[] {
  if (keys.length < 2) return []
  const at = ({ ends }: DedupKey, end: number): number => ends[end]?.fivePrime ?? 0
  const lines = keys
    .sort((a, b) => b.count - a.count || at(a.key, 0) - at(b.key, 0) || at(a.key, 1) - at(b.key, 1))
    .slice(0, MAX_KEYS)
    .map(
      ({ key, count }, i) =>
        `keys     ${key.text}, count ${count}, ${i > 0 ? 'joined' : 'starts'} the set`,
    )
  return keys.length > MAX_KEYS
    ? [...lines, `and ${counted(keys.length - MAX_KEYS, 'rarer key')}`]
    : lines
}

export function describeDropped(template: Template, by: string): string[] {
  const verdict = `verdict  dropped by ${by}, so it is in no set and is not written`
  return paragraph(template.qname, kindOf(template), [verdict])
}

/**
 * The whole explanation of a template that is in no set. Returns nothing for one that is in a set.
 */
export function describeWithoutSet(
  template: Template,
  candidate: Candidate | undefined,
  ranking: Ranking,
): string[] | undefined {
  const reason = whyInNoSet(template, candidate)
  if (!reason) return undefined
  return paragraph(template.qname, kindOf(template), [
    ...describeKey(template.library, template.key),
    ...(candidate ? describeScores(candidate, ranking) : []),
    `verdict  kept: ${reason}`,
    ...describeInputFlag(isFlagged(template), false),
  ])
}

/** Lists the commonest UMIs of a set, and those in `asked` however rare they are. */
export function describeUmis(links: Iterable<UmiLink>, asked: (string | undefined)[]): string[] {
  const lines = []
  let unlisted = 0
  for (const { umi, count, joined } of links) {
    const fate = joined ? `joined ${joined}` : 'starts a molecule'
    if (lines.length >= MAX_UMIS && !asked.includes(umi)) unlisted++
    else lines.push(`UMIs     ${umi}, count ${count}, ${fate}`)
  }
  return unlisted > 0 ? [...lines, `and ${counted(unlisted, 'rarer UMI')}`] : lines
}

export function isFlagged({ primaries }: Template): boolean {
  return primaries.some(({ flag }) => flag & Flag.Duplicate)
}

function whyInNoSet(
  { reads, umi }: Template,
  candidate: Candidate | undefined,
): string | undefined {
  if (reads.length === 0) return 'with no primary, mapped record it has no key'
  if (!candidate) return 'its key is null, so it is in no set'
  if (candidate.kind === 'unmated') {
    return 'its mate is missing from the input, so it is never a duplicate'
  }
  return umi === null ? 'it has no UMI, so it is never a duplicate' : undefined
}

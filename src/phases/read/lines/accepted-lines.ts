// The lines that a stage takes, and what to tell a user who gives it others.
import type { ScannedLines } from '../../../formats/ndjson/fast-reader.js'
import { type Problem, quote } from '../../../util/errors.js'
import { listed } from '../../../util/text.js'

/** In the order that the stages make them. */
const KINDS = {
  alignment: 'an alignment',
  annotated: 'an alignment with a fivePrime',
  template: 'a template',
  keyed: 'a template with a dedupKey',
}

export type LineKind = keyof typeof KINDS

const ORDER = Object.keys(KINDS) as LineKind[]

export interface Accepted {
  stage: string
  takes: readonly LineKind[]
  /** The stage that makes each kind of line, in order. */
  makers: readonly string[]
}

export function wrongInput(accepted: Accepted, line: Record<string, unknown>): Problem | undefined {
  if (line.type === 'header' || line.type === 'end') return undefined
  const kind = kindOf(line)
  if (kind === undefined) {
    const found =
      typeof line.type === 'string'
        ? quote(line.type)
        : Array.isArray(line)
          ? 'an array'
          : 'no type'
    return {
      cause: `expected an object whose type is "header", "alignment", "template" or "end", found ${found}`,
      remedy: 'Make sure that any filter before this stage writes whole lines, one after another.',
    }
  }
  const { stage, takes } = accepted
  if (takes.includes(kind)) return undefined
  const [wanted, found] = [KINDS[takes[0]], KINDS[line.type as LineKind]]
  const isTooLate = ORDER.indexOf(kind) > ORDER.indexOf(takes[0])
  return {
    cause: `expected ${wanted}, found ${wanted.startsWith(found) ? 'one without' : found}`,
    remedy: isTooLate
      ? `pair-group has run already. Run ${stage} once, on alignment lines.`
      : runFirst(accepted, ORDER.indexOf(kind) + 1),
  }
}

/** Whether all these lines are of a kind that the stage takes. */
export function suits({ takes }: Accepted, { alignments, templates }: ScannedLines): boolean {
  const takesUnannotated = takes.includes('alignment')
  const suitsAll = (records: readonly { isAnnotated: boolean }[]): boolean =>
    takesUnannotated || records.every(({ isAnnotated }) => isAnnotated)
  if (alignments.length > 0 && !(takes.includes('annotated') && suitsAll(alignments))) return false
  return templates.every(
    (line) => takes.includes(line.isKeyed ? 'keyed' : 'template') && suitsAll(line.alignments),
  )
}

/** Names the stages that must run before this one, starting at `makers[from]`. */
export function runFirst({ stage, takes, makers }: Accepted, from: number): string {
  const names = makers.slice(from, ORDER.indexOf(takes[0]) + 1)
  return `Run ${listed(names)} before ${stage}.`
}

function kindOf(line: Record<string, unknown>): LineKind | undefined {
  if (line.type === 'alignment') return line.fivePrime === undefined ? 'alignment' : 'annotated'
  if (line.type === 'template') return line.dedupKey === undefined ? 'template' : 'keyed'
  return undefined
}

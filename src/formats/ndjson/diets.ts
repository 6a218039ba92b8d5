// The lines that each stage takes, and what to tell a user who gives it others.
import type * as z from 'zod/mini'
import { type Problem, quote } from '../../errors.js'
import { alignmentSchema, annotatedSchema, keySchema, printableSchema } from './schemas.js'
import type { Skimmed } from './skim.js'
import type { WireAlignment } from './wire-alignment.js'

/** The stages that make records, in order, and what each makes. */
const MAKERS = [
  ['sam-parse', 'an alignment'],
  ['annotate-5p', 'an alignment with a fivePrime'],
  ['pair-group', 'a template'],
  ['dedup-key', 'a template with a dedupKey'],
] as const

export interface Diet {
  /** The place in MAKERS of the first and the last whose output will do. */
  first: number
  last: number
  alignment: z.ZodMiniType
  /** For a template's other fields. */
  fields?: z.ZodMiniType
}

export const DIETS = {
  'annotate-5p': { first: 0, last: 1, alignment: alignmentSchema },
  'pair-group': { first: 1, last: 1, alignment: annotatedSchema },
  'dedup-key': { first: 2, last: 3, alignment: annotatedSchema },
  'pick-best': { first: 3, last: 3, alignment: annotatedSchema, fields: keySchema },
  'sam-write': { first: 0, last: 3, alignment: printableSchema },
} satisfies Record<string, Diet>

export type WireStage = keyof typeof DIETS

export function wrongInput(stage: WireStage, line: Record<string, unknown>): Problem | undefined {
  if (line.type === 'header' || line.type === 'end') return undefined
  const maker = makerOf(line)
  if (maker === undefined) {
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
  const { first, last } = DIETS[stage]
  if (maker >= first && maker <= last) return undefined
  return {
    cause: `expected ${MAKERS[first][1]}, found ${maker === first - 1 && first % 2 ? 'one without' : MAKERS[maker & ~1][1]}`,
    remedy:
      maker > last
        ? `pair-group has run already. Run ${stage} once, on alignment lines.`
        : runFirst(stage, maker + 1),
  }
}

/** Whether the stages that made these lines are the right ones. */
export function suits(stage: WireStage, { alignments, templates }: Skimmed): boolean {
  const { first, last, alignment } = DIETS[stage]
  const isAnnotatedEnough = ({ isAnnotated }: WireAlignment): boolean =>
    isAnnotated || alignment !== annotatedSchema
  return (
    (alignments.length === 0 || (first <= 1 && alignments.every(isAnnotatedEnough))) &&
    (templates.length === 0 ||
      (last >= 2 && templates.every((template) => template.alignments.every(isAnnotatedEnough))))
  )
}

/** Names the stages that are missing before `stage`, from a place in MAKERS on. */
export function runFirst(stage: WireStage, from: number): string {
  const names = MAKERS.slice(from, DIETS[stage].first + 1).map(([name]) => name)
  return `Run ${names.join(', ').replace(/, (?=[^,]*$)/, ' and ')} before ${stage}.`
}

function makerOf(line: Record<string, unknown>): number | undefined {
  if (line.type === 'alignment') return line.fivePrime === undefined ? 0 : 1
  if (line.type === 'template') return line.dedupKey === undefined ? 2 : 3
  return undefined
}

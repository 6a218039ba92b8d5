// The table of stages, in the order in which they run. Each stage has a file here, which declares
// its options and lists its steps (model/step.ts). Longer steps are in a folder of the stage's
// name, and table/ has the types and helpers that the declarations use.
import type { Accepted } from '../phases/read/lines/accepted-lines.js'
import { annotate5p } from './annotate-5p.js'
import { dedupKey } from './dedup-key.js'
import { pairGroup } from './pair-group.js'
import { pickBest } from './pick-best.js'
import { samParse } from './sam-parse.js'
import { samWrite } from './sam-write.js'
import type { StageDefinition } from './table/define-stage.js'

const TABLE = [samParse, annotate5p, pairGroup, dedupKey, pickBest, samWrite] as const

type StageEntry = (typeof TABLE)[number]
type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never

export type StageName = StageEntry['name']

export const STAGES = TABLE as readonly StageDefinition<StageName>[]

/** The options of all the stages together. */
export const STAGE_OPTIONS = Object.assign({}, ...STAGES.map(({ options }) => options)) as AllOf<
  StageEntry['options']
>

/** Whether a stage writes lines, as all but the last do. */
export function writesLines({ name }: StageDefinition): boolean {
  return name !== samWrite.name
}

export function acceptedBy({ name, takes }: StageDefinition): Accepted {
  return { stage: name, takes, makers: STAGES.flatMap(({ name, makes }) => (makes ? [name] : [])) }
}

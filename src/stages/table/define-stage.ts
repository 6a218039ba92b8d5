import type { HeaderLine } from '../../model/lines.js'
import {
  type Step,
  STEP_KINDS,
  type StepContext,
  type StepKind,
  type StepOf,
} from '../../model/step.js'
import type { LineKind } from '../../phases/read/lines/accepted-lines.js'
import type { RuleLoader } from '../../plugin/rule-loader.js'
import type { Checked, GivenOptions, Options } from './option.js'

/** The options and the command line that a run was started with. */
export interface Invocation {
  given: GivenOptions
  /** Gives the command line that goes into the @PG line. */
  commandLineOf: (line: HeaderLine) => string
}

/** A stage's entry in the table of stages. */
export interface StageDefinition<
  Name extends string = string,
  Table extends Options = Options,
  Rules = unknown,
  Kind extends StepKind = StepKind,
> {
  /** The name of its command. */
  name: Name
  summary: string
  /** A command line for --help. */
  example: string
  options: Table
  /**
   * The kinds of line that it reads when it runs alone, and the new kind that it writes, if any.
   */
  takes: readonly LineKind[]
  makes?: LineKind
  /** Every command accepts these options. This lists the ones that have an effect on this stage. */
  uses: readonly ('memory' | 'tmpDir' | 'quiet')[]
  /** Loads the plugins that its options name. It is called before any input is read. */
  rules?(settings: Checked<Table>, loader: RuleLoader): Promise<Rules>
  /** The kinds of step that can work on its lines. A step of another kind is refused. */
  runs: readonly Kind[]
  /** Lists the stage's steps, in order. Called after the header has been read. */
  steps(settings: Checked<Table>, rules: Rules, context: StepContext): StepOf<NoInfer<Kind>>[]
}

/** A stage may have only one step of each of these kinds. */
const SINGLE_KINDS: readonly StepKind[] = ['join', 'score', 'survivor']

export function defineStage<
  Name extends string,
  Table extends Options,
  Rules,
  Kind extends StepKind,
>(stage: StageDefinition<Name, Table, Rules, Kind>): StageDefinition<Name, Table, Rules, Kind> {
  function steps(...given: Parameters<typeof stage.steps>): StepOf<Kind>[] {
    const listed = stage.steps(...given)
    listed.forEach((step: Step, i) => {
      const fault = faultOf(step, listed[i - 1], stage.runs)
      if (fault) throw new Error(`step ${i + 1} of ${stage.name}, of kind ${step.kind}, ${fault}`)
    })
    return listed
  }
  return { ...stage, steps }
}

/** Why a step would be ignored, or would give different results in different ways of running. */
function faultOf(step: Step, before: Step | undefined, runs: readonly StepKind[]): string | false {
  if (!runs.includes(step.kind)) {
    return `cannot work there. That stage runs: ${runs.join(', ') || 'none'}`
  }
  if (before && STEP_KINDS.indexOf(step.kind) < STEP_KINDS.indexOf(before.kind)) {
    return `comes too late. The order is ${STEP_KINDS.join(', ')}`
  }
  if (before?.kind === step.kind && SINGLE_KINDS.includes(step.kind)) {
    return 'is the second of its kind'
  }
  if (step.kind === 'alignment' && step.hasState) return 'has state, but may see a record twice'
  const hasCounts = step.counts !== undefined || step.finish !== undefined
  return step.kind === 'tags' && hasCounts && 'has counts or a finish, but runs after the reports'
}

import type { LineKind } from '../../phases/read/lines/accepted-lines.js'
import type { HeaderLine } from '../../model/lines.js'
import type { Step, StepContext } from '../../model/step.js'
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
  /** Lists the stage's steps, in order. Called after the header has been read. */
  steps(settings: Checked<Table>, rules: Rules, context: StepContext): Step[]
}

export function defineStage<Name extends string, Table extends Options, Rules>(
  definition: StageDefinition<Name, Table, Rules>,
): StageDefinition<Name, Table, Rules> {
  return definition
}

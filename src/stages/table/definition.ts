import type { Run } from '../../engine/run/run.js'
import type { Stage } from '../../engine/run/stage.js'
import type { LineKind } from '../../engine/wire/accepted-lines.js'
import type { HeaderLine } from '../../model/lines.js'
import type { Budget } from '../../spill/budget.js'
import type { Checked, GivenOptions, Options } from './option.js'

/** How a run was asked for. */
export interface Invocation {
  given: GivenOptions
  /** For the @PG line. */
  commandLineOf: (line: HeaderLine) => string
}

/** A stage's entry in the table. */
export interface StageDefinition<Name extends string = string, Table extends Options = Options> {
  /** That of its command. */
  name: Name
  summary: string
  /** A command line for --help. */
  example: string
  options: Table
  /** The lines that it reads when it runs alone, and those that it is the first to make. */
  takes: readonly LineKind[]
  makes?: LineKind
  /** In sam-dedup, its share of --memory where the input is replayed, and where lines travel. */
  memory?: { replay: number; lines: number }
  /** Of the options that every command takes, those that it has a use for. */
  uses: readonly ('memory' | 'tmpDir' | 'quiet')[]
  /** Loads its plugins and opens its files, so that what can fail does so before any input is read. */
  build(settings: Checked<Table> & Invocation, run: Run, budget: Budget): Stage | Promise<Stage>
}

export function defineStage<Name extends string, Table extends Options>(
  definition: StageDefinition<Name, Table>,
): StageDefinition<Name, Table> {
  return definition
}

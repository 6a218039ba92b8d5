// Runs the steps that the stages list. It owns all that a step need not know: messages, batches,
// borrowed buffers, memory and threads. There are two ways of running:
//
//   replay  all six stages together, which read the input twice and make no JSON (replayer.ts)
//   lines   one stage at a time, with every record passing as a line of NDJSON (run-on-lines.ts)
//
// Both apply the steps through steps.ts, and choose survivors through settle-sets.ts.
import { readRecords } from '../phases/read/read-records.js'
import { openDestination } from '../phases/write/open-destination.js'
import type { Run } from '../run/run.js'
import { source, type Stage, stage } from '../run/stage.js'
import { Codec } from '../formats/records/codec.js'
import { type STAGE_OPTIONS, writesLines } from '../stages/index.js'
import type { Invocation, StageDefinition } from '../stages/table/define-stage.js'
import type { Checked } from '../stages/table/option.js'
import { budgetsFor, SHARE_OF_A_STAGE } from '../run/budgets.js'
import { MainThread } from './main-thread.js'
import { Replayer } from './replay.js'
import { runOnLines } from './lines.js'
import { secondPass } from './second-pass.js'
import { recipeFor } from './worker-steps.js'
import { outputHeaderOf, writeLines } from './write-lines.js'

/** The settings of all the stages. A stage that runs alone gets only its own options. */
export type StageSettings = Checked<typeof STAGE_OPTIONS> & Invocation

/** Builds the stages of a replay. Without sam-write among the definitions, it has no second pass. */
export async function replayStages(
  definitions: readonly StageDefinition[],
  settings: StageSettings,
  run: Run,
): Promise<Stage[]> {
  const main = await MainThread.open(definitions, { ...settings }, run)
  const destination = definitions.every(writesLines)
    ? undefined
    : await openDestination(settings, run)
  const replaying = stage(async (start) => {
    const steps = await main.stepsFor(start)
    const usesWorkers = run.workers.count > 0 && main.plugins.arePure && !steps.any('hasState')
    const recipe = usesWorkers ? recipeFor(settings, main.plugins.version, start) : undefined
    const codec = new Codec(start.replay!.format, start.header, start.name)
    const setting = { steps, codec, start, main, run, recipe, mark: settings.mark }
    const replayer = new Replayer(setting)
    await destination?.checkHeader?.(start.header)
    return {
      async *alignments(batch) {
        await replayer.add(batch)
        yield* []
      },
      async *finish(end) {
        const stats = await replayer.decide(end)
        const header = outputHeaderOf(start, settings)
        run.progress.beforeRecords()
        await destination?.write({
          name: start.name,
          header,
          ...secondPass(replayer.verdicts, setting),
        })
        yield { type: 'stats', stats: stats! }
      },
    }
  })
  return [reader(settings, run), replaying]
}

/**
 * Builds stages that read and write NDJSON lines: one that runs alone, or all those of a run with a
 * tap.
 */
export async function lineStages(
  definitions: readonly StageDefinition[],
  settings: StageSettings,
  run: Run,
): Promise<Stage[]> {
  const main = await MainThread.open(definitions, { ...settings }, run)
  const destination = definitions.every(writesLines)
    ? undefined
    : await openDestination(settings, run)
  const budget = run.budget.share(definitions.length > 1 ? SHARE_OF_A_STAGE : 1)
  const budgets = budgetsFor('lines', budget)
  return definitions.map((definition) => {
    if (definition.takes.length === 0) return reader(settings, run)
    return stage(async (start) => {
      if (writesLines(definition)) {
        const steps = await main.stepsFor(start, definition)
        return runOnLines(steps, { start, main, run, budgets, mark: settings.mark })
      }
      await destination!.checkHeader?.(start.header)
      return writeLines(start, destination!, settings, run, budget)
    })
  })
}

function reader(settings: StageSettings, run: Run): Stage {
  return source(() => readRecords(settings, run))
}

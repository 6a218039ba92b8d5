// A replay: all six stages in one process, with no JSON. It reads the input twice, and between the
// two passes keeps only small rows.
import type { Stats } from '../model/stats.js'
import { editedBatches } from '../phases/edit/edited-batches.js'
import { RecordEdits } from '../phases/edit/record-edits.js'
import { decideSets } from '../phases/group/decide-sets.js'
import { loadRecords } from '../phases/group/load-records.js'
import { Sets } from '../phases/group/sets.js'
import { firstPass } from '../phases/join/first-pass.js'
import { openAlignments } from '../phases/read/open-alignments.js'
import { Store } from '../phases/read/store/store.js'
import { budgetsFor } from '../run/budgets.js'
import type { Run } from '../run/run.js'
import type { StageDefinition } from '../stages/table/define-stage.js'
import { MainThread } from './main-thread.js'
import { outputHeaderOf, type StageSettings } from './provenance.js'

/** Without sam-write among the stages, there is no second pass. */
export async function replay(
  stages: readonly StageDefinition[],
  settings: StageSettings,
  run: Run,
): Promise<Stats> {
  const main = await MainThread.open(stages, settings, run)
  const { destination } = main
  const floats = destination?.floats ?? 'exact'
  const budgets = budgetsFor(settings.sort ? 'sortingReplay' : 'replay', run.budget)

  // Read: the header now, and the records as the next phase asks for them.
  const input = await openAlignments(settings, run)
  const thread = await main.shareSteps(input)
  const { steps } = thread
  await destination?.checkHeader?.(input.header)
  const store = new Store(
    input,
    steps.seeRecordsAgain ? undefined : destination?.format,
    budgets.store,
    run.workers,
  )

  // Join: records become templates, and each template becomes a row.
  const sets = new Sets(budgets.sets, steps)
  const edits = new RecordEdits(budgets, steps.needsVerdicts, settings.mark)
  await firstPass(input, { store, sets, edits }, { steps, floats, budgets, run })
  const ending = main.endingOf(input, input.endLine, store.recordCount)
  await steps.finishThrough('score', ending)

  // Group: rows become sets, and each set gets its survivors.
  const stored = { store, codec: input.codec, earlyEdits: edits.earlyEdits }
  await decideSets({
    sets,
    decisions: edits,
    loadTemplates: (requests, loaded) => loadRecords(stored, requests, loaded, run),
    thread,
    budgets,
    run,
  })
  edits.close()
  const stats = await steps.finishThrough('report', {
    ...ending,
    ...edits.bits.count(store.recordCount),
  })

  // Edit and write: the records are read again, changed as was decided, and encoded.
  await destination?.write({
    name: input.name,
    header: outputHeaderOf(input, settings),
    batches: editedBatches(store, edits, steps, floats, run),
  })
  return stats!
}

// The group phase as the main thread sees it. It hands the sets to the workers, and stores what
// they decide. Sets whose whole templates a step must see take a second round, once those are loaded.
import { returnBuffer } from '../../io/buffer-pool.js'
import { type Budgets, SHARE_OF_UMI_TABLE } from '../../run/budgets.js'
import type { Run } from '../../run/run.js'
import type { Task, ThreadSteps } from '../../run/workers.js'
import { addLists } from '../../spill/row-lists.js'
import { MergeReader } from '../../spill/sorted-runs.js'
import { Sorter } from '../../spill/sorter.js'
import { ListReader, type RowReader } from '../../spill/spill-row.js'
import { WHOLE_RECORDS } from '../../spill/storage.js'
import { MIB } from '../../util/limits.js'
import type { Decisions } from '../edit/record-edits.js'
import { readVerdict } from '../edit/verdict-row.js'
import { resolveLoneReads } from './lone-reads-that-lost.js'
import { SetDecider, type SetJob, type SetResult, setTask, wholeSetTask } from './set-tasks.js'
import type { Sets } from './sets.js'
import { wholeSetBatches } from './whole-sets.js'

/** The most bytes of rows that a worker sorts at once. */
const MAX_PART_BYTES = 4 * MIB

/** Parts come in the order of their sets' fingerprints, which are spread evenly up to this. */
const LAST_SET = 2 ** 48

export interface GroupPhase {
  sets: Sets
  decisions: Decisions
  /** Adds the records that `requests` ask for to `loaded`. See whole-sets.ts. */
  loadTemplates(requests: Sorter, loaded: Sorter): Promise<void> | void
  thread: ThreadSteps
  budgets: Budgets
  run: Run
}

export async function decideSets(phase: GroupPhase): Promise<void> {
  const { sets, decisions, thread, budgets, run } = phase
  const { hasNames, hasUmis } = sets.writer
  const options = {
    hasNames,
    hasUmis,
    keepsVerdicts: decisions.keepsVerdicts,
    umiTableBytes: run.budget.share(SHARE_OF_UMI_TABLE).bytes,
  }
  const stores = {
    verdicts: { addRows: addVerdicts },
    lost: new Sorter(budgets.loneReadsThatLost),
    edits: decisions.lateEdits,
    waiting: new Sorter(budgets.waitingSets),
    requests: new Sorter(budgets.requests),
  }

  function addVerdicts(rows: Uint8Array): void {
    for (const row = new ListReader(rows); row.next();) {
      decisions.record(row.major, row.minor < 0 ? undefined : row.minor, readVerdict(row))
    }
  }

  /** A part that is not a buffer is too large for a worker. This thread reads it, a row at a time. */
  async function runRound<Large>(
    task: Task<SetJob, SetResult>,
    parts: Iterable<Buffer | Large>,
    decideLarge: (decider: SetDecider, part: Large) => void,
  ): Promise<void> {
    function* jobs(): Generator<SetJob> {
      for (const part of parts) {
        if (Buffer.isBuffer(part)) yield { bytes: part, usesSteps: true, options }
        else {
          const decider = new SetDecider(thread, options, budgets.oneSet, (lists) =>
            addLists(lists, stores),
          )
          decideLarge(decider, part)
          decider.flush()
        }
      }
    }
    for await (const { bytes, lists } of run.workers.inOrder(task, jobs())) {
      addLists(lists, stores)
      returnBuffer(bytes)
    }
  }

  run.progress.begin('choosing survivors', LAST_SET)
  const parts = await sets.parts(Math.min(MAX_PART_BYTES, budgets.sets.bytes), run.workers)
  await runRound<Sorter>(setTask, withProgress(parts, run), (decider, sorter) =>
    decider.decide(sorter.read()),
  )
  if (!stores.requests.isEmpty) {
    const loaded = new Sorter(budgets.sets, WHOLE_RECORDS)
    await phase.loadTemplates(stores.requests, loaded)
    stores.requests.close()
    run.progress.begin('deciding on whole sets', undefined)
    const batches = wholeSetBatches(new MergeReader([stores.waiting.read(), loaded.read()]))
    await runRound<[RowReader, RowReader]>(wholeSetTask, batches, (decider, readers) =>
      decider.decideWhole(...readers),
    )
    for (const list of [loaded, stores.waiting]) list.close()
  }
  resolveLoneReads(stores.lost, (id, mateIndex, verdict, winnerId) => {
    decisions.record(id, mateIndex, verdict)
    for (const report of thread.steps.reports) report.onFinalWinner?.(winnerId, verdict.duplicateOf)
  })
}

function* withProgress(
  parts: Iterable<Buffer | Sorter>,
  { progress }: Run,
): Generator<Buffer | Sorter> {
  for (const part of parts) {
    if (Buffer.isBuffer(part)) progress.update(new ListReader(part).major)
    yield part
  }
}

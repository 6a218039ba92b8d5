import { mayHaveTag } from '../../formats/records/tags-seen.js'
import { withProgress } from '../../run/progress.js'
import type { Run } from '../../run/run.js'
import type { Steps } from '../../run/steps.js'
import type { FloatStyle } from '../../util/floats.js'
import type { Store } from '../read/store/store.js'
import { type EditJob, editTask } from './edit-task.js'
import type { RecordEdits } from './record-edits.js'

/** The second pass of a replay: the stored records, each with what is to change in it. */
export async function* editedBatches(
  store: Store,
  edits: RecordEdits,
  steps: Steps,
  floats: FloatStyle,
  { workers, progress }: Run,
): AsyncGenerator<EditJob> {
  const { tagsSeen } = store
  const usesSteps = steps.tagSteps.some(
    ({ onlyRemoves }) =>
      !onlyRemoves || edits.hasEdits || onlyRemoves.some((name) => mayHaveTag(tagsSeen, name)),
  )
  function* jobs(): Generator<EditJob> {
    store.checkKept(edits.bits)
    const batches = store.batches(edits.bits, edits.rows())
    const shown = withProgress(batches, 'pass 2 of 2, writing', store.recordCount, progress)
    for (const batch of shown) {
      if (!usesSteps && !batch.rows) yield batch
      else yield { ...batch, usesSteps, editing: { floats, tagsSeen } }
    }
    store.checkUnchanged()
  }
  // The job that encodes a batch also works out its changes, unless only this thread has the steps.
  yield* usesSteps && !workers.haveSteps ? workers.inOrder(editTask, jobs()) : jobs()
}

// The second pass of a replay: the jobs that read the input again, and apply the verdicts to its
// records.
import { referencesFor } from '../phases/write/collect-records.js'
import type { Outgoing } from '../phases/write/write-records.js'
import type { Encoding, RenderJob } from '../phases/write/render-task.js'
import { type ReplayJob, replayJobs } from '../phases/read/store/replay-jobs.js'
import type { ReplayVerdicts } from '../phases/edit/replay-verdicts.js'
import type { ReplaySetting } from './replay.js'
import { type TagJob, tagTask, withTagChanges } from './tag-task.js'
import type { Printed, Recipe } from './worker-steps.js'

export function secondPass(
  verdicts: ReplayVerdicts,
  setting: ReplaySetting,
): Pick<Outgoing, 'jobs' | 'verify'> {
  const { start, steps, run, mark } = setting
  const replay = start.replay!

  async function* jobs(encoding: Encoding): AsyncGenerator<RenderJob> {
    const references = referencesFor(start, replay.format, encoding)
    const plain = replayJobs(replay, (first, count) => verdicts.actionsOf(first, count, mark))
    const changesTags = steps.tagSteps.length > 0 || verdicts.hasTagChanges
    run.progress.begin('pass 2 of 2, writing', replay.recordCount)
    for await (const job of changesTags
      ? tagged(verdicts.withNotes(plain), encoding, setting)
      : plain) {
      run.progress.update(job.firstIndex, job.firstIndex)
      yield { ...job, encoding, references }
    }
  }

  replay.checkUnchanged()
  return { jobs, verify: () => replay.checkUnchanged() }
}

/** Adds the tag changes to each job. Workers compute them if the steps may run on workers. */
async function* tagged(
  jobs: Iterable<ReplayJob>,
  encoding: Encoding,
  setting: ReplaySetting,
): AsyncGenerator<ReplayJob> {
  const { recipe, main, run } = setting
  const floats = encoding.floats === 'short' ? 'short' : 'exact'
  const onThisThread = (job: TagJob): ReplayJob & { printed?: Printed } =>
    withTagChanges(job, setting)
  if (!recipe) {
    for (const job of jobs) yield onThisThread({ ...job, floats })
    return
  }
  function* withRecipe(recipe: Recipe): Generator<TagJob & { recipe: Recipe }> {
    for (const job of jobs) yield { ...job, floats, recipe }
  }
  const task = { ...tagTask, run: onThisThread }
  for await (const { printed, ...job } of run.workers.inOrder(task, withRecipe(recipe))) {
    main.show(printed)
    yield job
  }
}

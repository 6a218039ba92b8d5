// Starts a run: of all six stages in one process, or of one stage between two streams of NDJSON.
// The stages are in stages/, and runner/ runs their steps.
import * as z from 'zod/mini'
import { execute } from './execute.js'
import { hintAfterLongWait, type Progress } from '../run/progress.js'
import { Run } from '../run/run.js'
import { tapped, wireSink, wireSource } from './source-and-sink.js'
import type { Stats } from '../model/stats.js'
import { lineStagesWithNotes } from './provenance.js'
import { replayStages } from './assemble.js'
import { acceptedBy, STAGE_OPTIONS, type StageName, STAGES, writesLines } from '../stages/index.js'
import { checkCollisions } from '../stages/table/check-collisions.js'
import type { Invocation, StageDefinition } from '../stages/table/define-stage.js'
import { type Checked, isGiven, listOf, type Options, path } from '../stages/table/option.js'
import { LIBRARY_OPTIONS } from '../stages/table/shared-options.js'

const TAPPABLE = STAGES.filter(writesLines).map(({ name }) => name) as Exclude<
  StageName,
  'sam-write'
>[]

const EXPLAINS_AT_THE_END =
  '--explain answers once the whole input has been read. For a quick answer, add --region REGION or --head N.'

export const PIPELINE_OPTIONS = {
  ...STAGE_OPTIONS,
  ...LIBRARY_OPTIONS,
  tap: {
    schema: z._default(
      z.partialRecord(
        z.enum(TAPPABLE),
        listOf(path),
        `STAGE=FILE, with one of ${TAPPABLE.join(', ')}`,
      ),
      {},
    ),
    value: 'STAGE=FILE',
    offers: TAPPABLE.map((name) => `${name}=`),
    isRepeatable: true,
    file: 'written',
    help: "also write that stage's NDJSON to a file",
  },
} satisfies Options

export type Settings = Checked<typeof PIPELINE_OPTIONS> & Invocation

/** The stages to run: all six, or all but sam-write if only --explain output is wanted. */
export function stagesOf(settings: Settings): readonly StageDefinition<StageName>[] {
  return onlyExplains(settings) ? STAGES.filter(writesLines) : STAGES
}

export async function runPipeline(settings: Settings, progress?: Progress): Promise<Stats> {
  const taps: Partial<Record<StageName, string[]>> = settings.tap
  checkCollisions(PIPELINE_OPTIONS, settings, !onlyExplains(settings))
  // A run with a tap cannot be a replay, since a tap needs every record as an NDJSON line.
  const willReplay = !Object.values(taps).some(isGiven)
  const run = new Run({ ...settings, willReplay }, progress)
  if (onlyExplains(settings)) run.defer(hintAfterLongWait(run.progress, EXPLAINS_AT_THE_END))
  const stats = await execute(run, async () => {
    const stages = stagesOf(settings)
    if (willReplay) return replayStages(stages, settings, run)
    return (await lineStagesWithNotes(stages, settings, run)).map((built, i) =>
      (taps[stages[i].name] ?? []).reduce((stage, file) => tapped(stage, file, run), built),
    )
  })
  return stats!
}

export function runStage(
  stage: StageDefinition,
  settings: Settings,
  progress?: Progress,
): Promise<Stats | undefined> {
  const { input, output, allowTruncated } = settings
  checkCollisions(PIPELINE_OPTIONS, settings, !onlyExplains(settings))
  const run = new Run(settings, progress)
  // The stages that may spill are those that hold everything until their input ends.
  const mustWait = stage.uses.includes('tmpDir')
  return execute(run, async () => [
    ...(stage.takes.length > 0
      ? [wireSource(input[0], acceptedBy(stage), { allowTruncated, mustWait }, run)]
      : []),
    ...(await lineStagesWithNotes([stage], settings, run)),
    ...(writesLines(stage) && !onlyExplains(settings) ? [wireSink(output, run)] : []),
  ])
}

function onlyExplains({ explain, output }: Settings): boolean {
  return isGiven(explain) && output === undefined
}

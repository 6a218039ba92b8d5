// Starts a run: of all six stages in one process, or of one stage between two streams of NDJSON.
// The first is a replay (replay.ts) unless it has a tap. All others run on lines (lines.ts).
import * as z from 'zod/mini'
import { returnBuffer } from '../io/buffer-pool.js'
import type { Stats } from '../model/stats.js'
import { openNdjson } from '../phases/write/write-ndjson.js'
import type { LineStream } from '../run/line-stream.js'
import { hintAfterLongWait, type Progress } from '../run/progress.js'
import { Run } from '../run/run.js'
import { acceptedBy, STAGE_OPTIONS, type StageName, STAGES, writesLines } from '../stages/index.js'
import { checkCollisions } from '../stages/table/check-collisions.js'
import type { Invocation, StageDefinition } from '../stages/table/define-stage.js'
import { type Checked, isGiven, listOf, type Options, path } from '../stages/table/option.js'
import { LIBRARY_OPTIONS } from '../stages/table/shared-options.js'
import { LineRun, scanned } from './lines.js'
import { replay } from './replay.js'

const TAPPABLE = STAGES.filter(writesLines).map(({ name }) => name) as Exclude<
  StageName,
  'sam-write'
>[]

const EXPLAINS_AT_THE_END =
  'The answer comes once the whole input has been read. For a quick answer, add --region REGION or --head N.'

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

/** The stages to run: all six, or all but sam-write if only the answer of --explain or --compare is wanted. */
export function stagesOf(settings: Settings): readonly StageDefinition<StageName>[] {
  return onlyExplains(settings) ? STAGES.filter(writesLines) : STAGES
}

/** Refuses settings under which a run would destroy one of its own files. See `checkCollisions`. */
export function checkFiles(settings: Settings, alsoRead?: Map<string, string>): void {
  checkCollisions(PIPELINE_OPTIONS, settings, !onlyExplains(settings), alsoRead)
}

export async function runPipeline(settings: Settings, progress?: Progress): Promise<Stats> {
  const taps: Partial<Record<StageName, string[]>> = settings.tap
  checkFiles(settings)
  // A run with a tap cannot be a replay, since a tap needs every record as an NDJSON line.
  const willReplay = !Object.values(taps).some(isGiven)
  const run = new Run({ ...settings, willReplay }, progress)
  if (onlyExplains(settings)) run.defer(hintAfterLongWait(run.progress, EXPLAINS_AT_THE_END))
  const stages = stagesOf(settings)
  return run.execute(async () => {
    if (willReplay) {
      return replay(onlyReports(settings) ? stages.filter(writesLines) : stages, settings, run)
    }
    const lines = await LineRun.open(stages, settings, run)
    const copiers = stages.map(({ name }) =>
      (taps[name] ?? []).map((file) => openNdjson(file, run, { isTap: true })),
    )
    let stream: LineStream<Buffer> | undefined
    for (const [i, stage] of stages.entries()) {
      stream = await lines.start(stage, stream && scanned(stream))
      for (const copy of copiers[i]) stream = await copy(stream!)
    }
    await drain(stream)
    return lines.stats!
  })
}

export function runStage(
  stage: StageDefinition,
  settings: Settings,
  progress?: Progress,
): Promise<Stats | undefined> {
  const { input, output, allowTruncated } = settings
  checkFiles(settings)
  // The stages between sam-parse and sam-write have too little work to share, so they start no workers.
  const isBetween = stage.takes.length > 0 && writesLines(stage)
  const run = new Run(isBetween ? { ...settings, threads: 0 } : settings, progress)
  // The stages that may spill are those that hold everything until their input ends.
  const mustWait = stage.uses.includes('tmpDir')
  return run.execute(async () => {
    const lines = await LineRun.open([stage], settings, run)
    const copy =
      writesLines(stage) && !onlyExplains(settings) && openNdjson(output, run, { isTap: false })
    const reader =
      stage.takes.length > 0 ? await import('../phases/read/lines/open-lines.js') : undefined
    const source = await reader?.openLines(
      input[0],
      acceptedBy(stage),
      { allowTruncated, mustWait },
      run,
    )
    const stream = await lines.start(stage, source)
    await drain(copy ? await copy(stream!) : stream)
    return lines.stats
  })
}

/** A stage does its work as its batches are asked for. */
async function drain(stream: LineStream<Buffer> | undefined): Promise<void> {
  for await (const text of stream?.batches ?? []) returnBuffer(text)
}

/** Whether the run is for a report alone, so that nothing would come of a second pass. */
function onlyReports({ report, output, writeIndex, indexFile, writeMd5 }: Settings): boolean {
  return (
    isGiven(report) && output === '/dev/null' && ![writeIndex, indexFile, writeMd5].some(isGiven)
  )
}

export function printsAnswer({ explain, compare }: Settings): boolean {
  return isGiven(explain) || isGiven(compare)
}

function onlyExplains(settings: Settings): boolean {
  return printsAnswer(settings) && settings.output === undefined
}

// The two ways to join the stages: all six in one process, or one between two streams of NDJSON.
import type { Settings } from './options.js'
import type { Progress } from './report/progress.js'
import type { Stats } from './report/stats.js'
import { checkCollisions } from './setup/collisions.js'
import { execute } from './setup/execute.js'
import type { StageName } from './setup/stages.js'
import type { Stage } from './stages/plumbing/stage.js'
import { wireSource, wireTap } from './stages/plumbing/wire.js'

/** Each stage's share of --memory. A replay leaves sam-write nothing to hold. */
const SHARES = {
  replay: { pairGroup: 3 / 8, pickBest: 5 / 8, samWrite: 0 },
  lines: { pairGroup: 1 / 3, pickBest: 1 / 3, samWrite: 1 / 3 },
}

export async function runPipeline(settings: Settings, progress?: Progress): Promise<Stats> {
  const { tap, explain, output } = settings
  const writesRecords = explain === undefined || output !== undefined
  // A tap on templates must show every record, so those travel through the stages after all.
  const willReplay = !(tap['pair-group'] ?? tap['dedup-key'] ?? tap['pick-best'])
  const shares = willReplay ? SHARES.replay : SHARES.lines
  checkCollisions(settings, writesRecords)

  const stats = await execute(
    settings,
    async (make, run) => {
      const taps = (name: keyof typeof tap): Stage[] =>
        (tap[name] ?? []).map((file) => wireTap(file, run))
      return [
        make.samParse(willReplay),
        ...taps('sam-parse'),
        make.annotate5p(),
        ...taps('annotate-5p'),
        make.pairGroup(shares.pairGroup),
        ...taps('pair-group'),
        await make.dedupKey(),
        ...taps('dedup-key'),
        await make.pickBest(shares.pickBest),
        ...taps('pick-best'),
        ...(writesRecords ? [await make.samWrite(shares.samWrite)] : []),
      ]
    },
    progress,
  )
  return stats!
}

export function runStage(
  name: StageName,
  settings: Settings,
  progress?: Progress,
): Promise<Stats | undefined> {
  checkCollisions(settings, true)
  return execute(
    settings,
    async (make, run) => {
      const wireOut = name === 'sam-write' ? [] : [wireTap(settings.output, run)]
      if (name === 'sam-parse') return [make.samParse(), ...wireOut]
      return [wireSource(name, settings.allowTruncated, run), await make.alone(name), ...wireOut]
    },
    progress,
  )
}

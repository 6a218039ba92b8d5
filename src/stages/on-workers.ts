// Most templates lie whole within one chunk. So in sam-dedup, where every rule is pure, a worker
// takes those through the stages' own code as far as the rows of their sets, and the main thread
// sees only the other records. If anything is out of the ordinary, it does the whole chunk itself.
import {
  prepareChunks,
  type PrepareJob,
  type PrepareResult,
  withParts,
} from '../engine/input/chunks-to-workers.js'
import { ChunkPairing } from '../engine/pairing/chunk-templates.js'
import { Primaries } from '../engine/pairing/template-sink.js'
import type { Run } from '../engine/run/run.js'
import type { Stage } from '../engine/run/stage.js'
import { handleOf } from '../engine/second-pass/verdict-bits.js'
import { type SetRows, SetWriter } from '../engine/sets/sets.js'
import { Codec } from '../formats/records/codec.js'
import { scannedPacker } from '../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../formats/records/scanned-chunk.js'
import { Header } from '../model/header.js'
import { KeyCounts } from '../report/key-counts.js'
import { TemplateCounts } from '../report/template-counts.js'
import { Arena } from '../spill/arena.js'
import { annotate } from './annotate-5p.js'
import { Keys, type KeySettings, loadKeyRules } from './dedup-key/keys.js'
import { Candidates, type Entering, loadScoreRules } from './pick-best/candidates.js'
import type { PickBestSettings } from './pick-best/options.js'

type Settings = KeySettings & PickBestSettings & { unpaired: string }
type Prepare = (job: PrepareJob<Settings>) => PrepareResult

/** The stage that goes after sam-parse, unless the settings cannot cross to another thread. */
export function onWorkers(all: Settings, run: Run): Stage[] {
  const { score, tieBreak, key, umi } = all
  if (![score, ...tieBreak, ...key, umi ?? ''].every((choice) => typeof choice === 'string')) {
    return []
  }
  const isPlain = (value: unknown): boolean =>
    typeof value !== 'object' && typeof value !== 'function'
  const plain = Object.fromEntries(Object.entries(all).filter(([, value]) => isPlain(value)))
  return [prepareChunks(prepareTask, { ...(plain as Settings), tieBreak, key }, annotate, run)]
}

/** A worker serves one run, so its first job sets it up. */
let prepare: Promise<Prepare> | undefined
let hasLogged = false

export const prepareTask = {
  name: 'prepare',
  async run(job: PrepareJob<Settings>): Promise<PrepareResult> {
    try {
      const prepareChunk = await (prepare ??= setUp(job))
      hasLogged = false
      const result = prepareChunk(job)
      return hasLogged ? { bytes: result.bytes } : result
    } catch {
      // The main thread will meet the same fault, and report it in its turn.
      return { bytes: job.bytes }
    }
  },
}

async function setUp({ settings, input }: PrepareJob<Settings>): Promise<Prepare> {
  // What a plugin logs must show once and in order, so that too is left to the main thread.
  process.stdout.write = process.stderr.write = (): boolean => (hasLogged = true)
  const header = new Header(JSON.parse(Buffer.from(input.headerLines).toString()) as string[])
  const codec = new Codec(input.format, header, input.name)
  const pairing = new ChunkPairing(scannedPacker(codec), settings.unpaired === 'keep')
  const keys = await new Keys(await loadKeyRules(settings), settings.ignorePosition, header).setup()
  const arenas = [0, 1, 2].map(() => new Arena(Infinity, 0)) as SetRows<Arena>
  const entering: Entering = {
    header,
    sets: new SetWriter(arenas),
    counts: new TemplateCounts(),
    handleOf,
    needsNames: false,
  }
  const candidates = await new Candidates(
    await loadScoreRules(settings),
    settings,
    entering,
  ).setup()

  return ({ bytes, scan, firstIndex }) => {
    entering.sets.flush()
    for (const arena of arenas) arena.clear()
    const keyCounts = (keys.counts = new KeyCounts(settings.key.length))
    const templateCounts = (entering.counts = new TemplateCounts())

    const { words, others } = pairing.pair(
      new ScannedChunk(bytes, scan, firstIndex, codec).all(),
      (mates) => {
        mates.forEach(annotate)
        const template = new Primaries(mates)
        keys.assign(template)
        candidates.enter(template)
      },
    )

    entering.sets.flush()
    const setRows = arenas.map(({ page, used }) => page.range(0, used)) as SetRows<Uint8Array>
    return withParts(bytes, scan, { words, others, setRows, keyCounts, templateCounts })
  }
}

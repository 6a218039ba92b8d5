// The join phase of a replay. It reads the input into the store, and makes the rows of its templates.
//
// Usually the worker that has scanned a chunk goes on to join it. That needs the index of the chunk's
// first record, which is known only while every chunk ends between two records. From the first chunk
// that does not, to the end of the input, the main thread sends each chunk out a second time.
import { scannedPacker } from '../../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import type { Budgets } from '../../run/budgets.js'
import type { Run } from '../../run/run.js'
import type { Steps } from '../../run/steps.js'
import type { FollowUp, StepEffects } from '../../run/workers.js'
import { addLists } from '../../spill/row-lists.js'
import type { FloatStyle } from '../../util/floats.js'
import type { AlignmentFile, InputChunk } from '../read/open-alignments.js'
import { allocateCounts, clearCount } from './chunk-counts.js'
import { joinAfterScanTask, type JoinOptions, type JoinResult, joinTask } from './join-task.js'
import { Joiner } from './joiner.js'
import { type FirstPassStores, replaySink } from './replay-sink.js'

/** A first chunk below this size is most likely the whole input, and not worth starting a worker. */
const FULL_CHUNK_BYTES = (7 / 8) * CHUNK_BYTES

type WorkerResult = JoinResult & { effects?: StepEffects }

export async function firstPass(
  input: AlignmentFile,
  results: FirstPassStores,
  { steps, floats, budgets, run }: { steps: Steps; floats: FloatStyle; budgets: Budgets; run: Run },
): Promise<void> {
  const { store, sets, edits } = results
  const { workers } = run
  const packer = scannedPacker(input.codec)
  const joiner = new Joiner(steps.join!, replaySink(input, results, steps, run), packer, budgets)
  const stores = { ...sets.lists, ...edits.lists, ...joiner.nonPrimary.lists }
  /** For the chunks that are sent out a second time. This thread does none of its jobs. */
  const queue = workers.queue(joinTask, 1, false)
  const queued: InputChunk[] = []

  /** The packed pairs that went with each unfinished job, by its number, and those for the next job. */
  const sentPairs = new Map<number, string[]>()
  let unsentPairs: string[] = []
  let jobCount = 0
  let recordCount = 0
  const counts = allocateCounts(workers.maxJobs + 1)
  /** The oldest unfinished job that follows a scan, once there has been one. */
  let oldestJob: number | undefined
  let joinsAfterScan = workers.haveSteps

  function nextJob(): JoinOptions {
    const [number, pairs] = [jobCount++, unsentPairs]
    sentPairs.set(number, pairs)
    unsentPairs = []
    return { number, pairs, floats, sorting: store.sorting }
  }

  function followUp(): FollowUp | undefined {
    // The first chunk may be scanned on this thread, which runs no follow-up.
    if (!joinsAfterScan || recordCount === 0) return undefined
    oldestJob ??= jobCount
    clearCount(counts, jobCount)
    const job = { ...nextJob(), counts, oldestJob, oldestIndex: recordCount }
    return { task: joinAfterScanTask.name, job }
  }

  function joinUnfinishedPairs(): void {
    joiner.writer.addPackedPairs([...sentPairs.values(), unsentPairs].flat(), packer)
  }

  function joinHere(chunk: InputChunk): Promise<void> {
    try {
      joiner.addRecords(chunk.records.all())
    } catch (error) {
      joinUnfinishedPairs() // They lie before the chunk, so an error in one of them comes first.
      throw error
    }
    return store.add(chunk)
  }

  function addResult(chunk: InputChunk, { number, joined, effects }: WorkerResult): Promise<void> {
    const pairs = sentPairs.get(number)!
    sentPairs.delete(number)
    // The worker may have left the chunk to this thread. Its work is of no use either where names
    // repeat, and a record of an earlier chunk may have the first claim to one of its mates.
    if (!joined || joiner.finder.mayAwaitAny(joined.pairKeys)) {
      joiner.writer.addPackedPairs(pairs, packer)
      return joinHere(chunk)
    }
    addLists(joined.lists, stores)
    workers.adopt(effects)
    sets.writer.hasUmis ||= joined.hasUmis
    joiner.finder.addPacked(joined.waiting, unsentPairs)
    return store.add(chunk, joined.sortRows)
  }

  async function addQueued(): Promise<void> {
    const result = await queue.next()
    const chunk = queued.shift()!
    const { scan, firstIndex, codec } = chunk.records
    const records = new ScannedChunk(result.bytes, scan, firstIndex, codec)
    return addResult({ ...chunk, records }, result)
  }

  for await (const chunk of input.read(followUp)) {
    const { bytes, scan, firstIndex } = chunk.records
    const result = chunk.followed as WorkerResult | undefined
    recordCount += scan.count
    if (joinsAfterScan && result?.firstIndex === firstIndex) {
      oldestJob = result.number + 1
      while (!queue.isEmpty) await addQueued()
      await addResult(chunk, result)
    } else if (
      !workers.haveSteps ||
      (jobCount === 0 && firstIndex === 0 && bytes.length < FULL_CHUNK_BYTES)
    ) {
      await joinHere(chunk)
    } else {
      // If follow-ups have begun, this chunk's has failed, and so would those of all later chunks.
      joinsAfterScan &&= oldestJob === undefined
      queued.push(chunk)
      queue.add({ bytes, scan, firstIndex, ...nextJob(), usesSteps: true })
      while (queue.isDue) await addQueued()
    }
  }
  while (!queue.isEmpty) await addQueued()
  joinUnfinishedPairs()
  await store.finish()
  run.progress.begin('joining mates', undefined)
  await joiner.finish(workers)
}

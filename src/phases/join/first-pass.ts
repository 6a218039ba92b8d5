// The join phase of a replay. It reads the input into the store, and makes the rows of its templates.
import { ScannedChunk, scannedPacker } from '../../formats/records/scanned-chunk.js'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import type { Budgets } from '../../run/budgets.js'
import type { Run } from '../../run/run.js'
import type { Steps } from '../../run/steps.js'
import { addLists } from '../../spill/row-lists.js'
import type { FloatStyle } from '../../util/floats.js'
import type { AlignmentFile, InputChunk } from '../read/open-alignments.js'
import { joinTask } from './join-task.js'
import { Joiner } from './joiner.js'
import { type FirstPassStores, replaySink } from './replay-sink.js'

/** A first chunk below this size is most likely the whole input, and not worth starting a worker. */
const FULL_CHUNK_BYTES = (7 / 8) * CHUNK_BYTES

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
  const queue = workers.queue(joinTask, 1, false)
  /** The chunks that the workers are joining, oldest first, and the packed pairs that went with each. */
  const sent: { chunk: InputChunk; pairs: string[] }[] = []
  const unsentPairs: string[] = []

  function joinUnfinishedPairs(): void {
    joiner.writer.addPackedPairs([...sent.flatMap(({ pairs }) => pairs), ...unsentPairs], packer)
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

  async function addNextResult(): Promise<void> {
    const { bytes, joined, effects } = await queue.next()
    const { chunk, pairs } = sent.shift()!
    const { scan, firstIndex, codec } = chunk.records
    // The chunk's buffer went to the worker, and has come back with the result.
    chunk.records = new ScannedChunk(bytes, scan, firstIndex, codec)
    // This thread joins the chunk if the worker declined it. It also does so if a record of an earlier
    // chunk may be waiting for one that the worker has paired, which happens where names repeat.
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

  for await (const chunk of input.chunks) {
    const { bytes, scan, firstIndex } = chunk.records
    if (
      !workers.haveSteps ||
      (firstIndex === 0 && queue.isEmpty && bytes.length < FULL_CHUNK_BYTES)
    ) {
      await joinHere(chunk)
      continue
    }
    const pairs = unsentPairs.splice(0)
    sent.push({ chunk, pairs })
    queue.add({ bytes, scan, firstIndex, pairs, floats, sorting: store.sorting, usesSteps: true })
    while (queue.isDue) await addNextResult()
  }
  while (!queue.isEmpty) await addNextResult()
  joinUnfinishedPairs()
  await store.finish()
  run.progress.begin('joining mates', undefined)
  await joiner.finish(workers)
}

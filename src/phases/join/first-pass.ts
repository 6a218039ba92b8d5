import { Codec } from '../../formats/records/codec.js'
import { scannedPacker } from '../../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import { isSecondaryOrSupplementary } from '../../model/alignment.js'
import { segmentOf } from '../../model/template.js'
import type { Budgets } from '../../run/budgets.js'
import type { Run } from '../../run/run.js'
import type { Steps } from '../../run/steps.js'
import type { StepEffects } from '../../run/workers.js'
import { addLists } from '../../spill/row-lists.js'
import { Sorter } from '../../spill/sorter.js'
import type { FloatStyle } from '../../util/floats.js'
import { Outcome } from '../edit/record-bits.js'
import type { RecordEdits } from '../edit/record-edits.js'
import { Holds } from '../edit/record-rows.js'
import { loadRecords, unpackRecords } from '../group/load-records.js'
import type { Sets } from '../group/sets.js'
import { addRequest } from '../group/whole-sets.js'
import type { AlignmentFile, InputChunk } from '../read/open-alignments.js'
import type { Store } from '../read/store/store.js'
import { type JoinResult, joinTask } from './join-task.js'
import { Joiner, type TemplateSink } from './joiner.js'
import { TemplateRows } from './template-rows.js'

const FULL_CHUNK_BYTES = (7 / 8) * CHUNK_BYTES

/** What the first pass fills. */
interface FirstPassStores {
  store: Store
  sets: Sets
  edits: RecordEdits
}

/** The join phase of a replay. It reads the input into the store, and makes the rows of its templates. */
export async function firstPass(
  input: AlignmentFile,
  results: FirstPassStores,
  { steps, floats, budgets, run }: { steps: Steps; floats: FloatStyle; budgets: Budgets; run: Run },
): Promise<void> {
  const { store, sets, edits } = results
  const { workers } = run
  const packer = scannedPacker(input.codec)
  const joiner = new Joiner(steps.join!, templateSink(input, results, steps, run), packer, budgets)
  const stores = { ...sets.lists, ...edits.lists, ...joiner.nonPrimary.lists }
  const queue = workers.queue(joinTask, 1, false)
  /** The chunks that the workers have, each with the packed pairs that went with it. */
  const sent: { chunk: InputChunk; pairs: string[] }[] = []
  const unsentPairs: string[] = []

  function joinHere(chunk: InputChunk, pairs: string[]): Promise<void> {
    joiner.writer.addPackedPairs(pairs, packer)
    try {
      joiner.addRecords(chunk.records.all())
    } catch (error) {
      // These pairs lie before the chunk, so an error in one of them is reported first.
      joiner.writer.addPackedPairs([...sent.flatMap((job) => job.pairs), ...unsentPairs], packer)
      throw error
    }
    return store.add(chunk)
  }

  function addResult(result: JoinResult & { effects?: StepEffects }): Promise<void> {
    const { bytes, joined, effects } = result
    const { chunk, pairs } = sent.shift()!
    const { scan, firstIndex, codec } = chunk.records
    chunk.records = new ScannedChunk(bytes, scan, firstIndex, codec)
    // Where names repeat, a record of an earlier chunk may have the first claim to one of these mates.
    if (!joined || joiner.finder.mayAwaitAny(joined.pairKeys)) return joinHere(chunk, pairs)
    addLists(joined.lists, stores)
    workers.adopt(effects)
    sets.writer.hasUmis ||= joined.hasUmis
    joiner.finder.addPacked(joined.waiting, unsentPairs)
    return store.add(chunk, joined.changes)
  }

  for await (const chunk of input.chunks) {
    const { bytes, scan, firstIndex } = chunk.records
    // A first chunk that is not full is most likely the whole input, and not worth starting a worker.
    if (
      !workers.haveSteps ||
      (firstIndex === 0 && sent.length === 0 && bytes.length < FULL_CHUNK_BYTES)
    ) {
      await joinHere(chunk, [])
      continue
    }
    const pairs = unsentPairs.splice(0)
    const job = { bytes, scan, firstIndex, pairs, usesSteps: true }
    sent.push({ chunk, pairs })
    const results = queue.add({ ...job, floats: store.takesChanges(chunk) ? floats : undefined })
    for await (const result of results) await addResult(result)
  }
  for await (const result of queue.rest()) await addResult(result)
  joiner.writer.addPackedPairs(unsentPairs, packer)
  await store.finish()
  run.progress.begin('joining mates', undefined)
  await joiner.finish(workers)
}

function templateSink(
  { name, header }: AlignmentFile,
  { store, sets, edits }: FirstPassStores,
  steps: Steps,
  run: Run,
): TemplateSink {
  const rows = new TemplateRows(steps, sets.writer, edits.lists)
  let [lastTemplate, otherEdits] = [-1, '']
  return {
    addPrimaries: (mates) => rows.addPrimaries(mates),
    holdNonPrimary: (record) => rows.holdNonPrimary(record),
    addNonPrimary({ index, flag, libraryId, text, templateIndex, templateText, startsTemplate }) {
      const library = header.libraries[libraryId]
      if (startsTemplate) {
        const readGroup = { id: '', code: 0, library }
        otherEdits = rows.addWithoutPrimaries({
          templateName: JSON.parse(text) as string,
          index,
          readGroup,
        })
      } else if (templateIndex !== lastTemplate) otherEdits = templateText
      lastTemplate = templateIndex
      const edit = isSecondaryOrSupplementary(flag) && otherEdits.split('\n')[segmentOf(flag)]
      if (edit) edits.earlyEdits.add(index, Holds.SegmentEdit, edit.length).setText(0, edit)
      steps.countNonPrimary(flag, library, !(edits.bits.bitsAt(templateIndex) & Outcome.Dropped))
      edits.link(index, templateIndex)
    },

    async namesOf(indexes) {
      const codec = new Codec(store.format, header, name)
      const [requests, loaded] = [new Sorter(run.budget), new Sorter(run.budget)]
      indexes.forEach((index, rank) => addRequest(requests, index, 0, rank))
      await loadRecords({ store, codec }, requests, loaded, run)
      const names = []
      for (const row = loaded.read(); row.next();) {
        names.push(unpackRecords(row.whole(), codec)[0].templateName)
      }
      return names
    },
  }
}

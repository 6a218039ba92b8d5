import { Codec } from '../../formats/records/codec.js'
import { scannedPacker } from '../../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { isSecondaryOrSupplementary } from '../../model/alignment.js'
import { segmentOf } from '../../model/template.js'
import type { Budgets } from '../../run/budgets.js'
import type { Run } from '../../run/run.js'
import type { Steps } from '../../run/steps.js'
import type { StepEffects } from '../../run/workers.js'
import { addLists } from '../../spill/row-lists.js'
import { Sorter } from '../../spill/sorter.js'
import type { FloatStyle } from '../../util/floats.js'
import { stringify } from '../../util/json.js'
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
  const joiner = new Joiner(
    steps.join!,
    templateSink(input, results, steps, run),
    scannedPacker(input.codec),
    budgets,
  )
  const stores = { ...sets.lists, ...edits.lists, names: joiner.nonPrimary.names }
  const queue = workers.queue(joinTask, 1, false)
  const sent: InputChunk[] = []

  async function addResult({
    bytes,
    joined,
    effects,
  }: JoinResult & { effects?: StepEffects }): Promise<void> {
    const chunk = sent.shift()!
    const { scan, firstIndex, codec } = chunk.records
    const records = new ScannedChunk(bytes, scan, firstIndex, codec)
    // Where names repeat, a record of an earlier chunk may have the first claim to one of these mates.
    if (!joined || joiner.finder.mayAwaitAny(joined.pairKeys)) {
      joiner.addRecords(records.all())
      return store.add({ ...chunk, records })
    }
    addLists(joined.lists, stores)
    workers.adopt(effects)
    steps.join!.onPairs(joined.pairKeys.length / 3)
    sets.writer.hasUmis ||= joined.hasUmis
    joiner.addRecords(joined.others.map((place) => records.at(place)))
    return store.add({ ...chunk, records }, joined.changes)
  }

  for await (const chunk of input.chunks) {
    const { bytes, scan, firstIndex } = chunk.records
    sent.push(chunk)
    // This thread does the first chunk: a small input has no other, and so starts no worker.
    if (!workers.haveSteps || firstIndex === 0) await addResult({ bytes })
    else {
      const job = {
        bytes,
        scan,
        firstIndex,
        usesSteps: true,
        floats: store.takesChanges(chunk) ? floats : undefined,
      }
      for await (const result of queue.add(job)) await addResult(result)
    }
  }
  for await (const result of queue.rest()) await addResult(result)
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
    addPrimaries: (mates) => rows.add(mates),

    holdNonPrimary(record) {
      steps.applyTo(record)
      rows.addRecord(record)
      return stringify(record.templateName)
    },

    addNonPrimary({ index, flag, libraryId, text, templateIndex, templateText, startsTemplate }) {
      const library = header.libraries[libraryId]
      if (startsTemplate) {
        const readGroup = { id: '', code: 0, library }
        otherEdits = rows.add([], { templateName: JSON.parse(text) as string, index, readGroup })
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

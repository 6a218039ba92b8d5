import { Codec } from '../../formats/records/codec.js'
import { isSecondaryOrSupplementary } from '../../model/alignment.js'
import { segmentOf } from '../../model/template.js'
import type { Run } from '../../run/run.js'
import type { Steps } from '../../run/steps.js'
import { Sorter } from '../../spill/sorter.js'
import { Outcome } from '../edit/record-bits.js'
import type { RecordEdits } from '../edit/record-edits.js'
import { Holds } from '../edit/record-rows.js'
import { loadRecords, unpackRecords } from '../group/load-records.js'
import type { Sets } from '../group/sets.js'
import { addRequest } from '../group/whole-sets.js'
import type { AlignmentFile } from '../read/open-alignments.js'
import type { Store } from '../read/store/store.js'
import type { TemplateSink } from './joiner.js'
import { TemplateRows } from './template-rows.js'

/** What the first pass fills. */
export interface FirstPassStores {
  store: Store
  sets: Sets
  edits: RecordEdits
}

/** In a replay, turns what the main thread joins and links into rows. */
export function replaySink(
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

import { Note } from '../phases/edit/replay-verdicts.js'
import type { KeyNote } from '../phases/group/replayed-templates.js'
import type { SetWriter } from '../phases/group/sets.js'
import { writeVerdict } from '../phases/group/verdict-row.js'
import { writeTagChanges } from '../formats/records/tag-changes.js'
import { ChunkWriter } from '../io/chunk-writer.js'
import type { Alignment } from '../model/alignment.js'
import type { PositionKey } from '../model/key.js'
import { isInSet, type Template } from '../model/template.js'
import { verdictWithoutRival } from '../model/verdict.js'
import type { RowSink } from '../spill/spill-row.js'
import { stringify } from '../util/json.js'
import type { Steps } from '../run/steps.js'

const text = new ChunkWriter()

/**
 * Runs the first-pass steps of a replay on each template, on any thread. The template itself is not
 * kept. Only rows are stored: those for its set, and notes on its records for the second pass.
 */
export class TemplateRows {
  constructor(
    private readonly steps: Steps,
    private readonly sets: SetWriter,
    private readonly notes: RowSink,
  ) {}

  add(template: Template): void {
    const { steps, notes } = this
    if (!steps.keeps(template)) {
      for (const index of indexesOf(template)) notes.add(index, Note.Dropped, 0)
      return
    }
    for (const record of template.primaries) this.noteRecord(record)
    const candidate = steps.candidateOf(template)
    if (candidate) this.sets.add(template, candidate, otherPrimaryOf(template))
    if (candidate && steps.pick) this.noteKey(candidate.order, template.key as PositionKey)
    // A template that is in no set gets no verdict later, so write one here for the tag steps.
    if (steps.tagSteps.length > 0 && !(candidate && isInSet(template, candidate.kind))) {
      const verdict = verdictWithoutRival(template.index, candidate !== undefined)
      for (const index of indexesOf(template)) {
        writeVerdict(notes, index, Note.VerdictOfPrimary, verdict)
      }
    }
  }

  private noteRecord(record: Alignment): void {
    const { index, tagChanges } = record
    if (this.steps.exempts(record)) this.notes.add(index, Note.Exempt, 0)
    if (!tagChanges) return
    writeTagChanges(text, tagChanges, 'exact')
    this.notes.add(index, Note.TagChanges, text.length).setBytes(text.reuse())
  }

  /**
   * Saves what is needed to rebuild the key for --pick. The text that key plugins added cannot be
   * recovered from the records.
   */
  private noteKey(index: number, { suffix, endCount }: PositionKey): void {
    if (suffix === '' && endCount > 0) return
    const note = stringify([suffix, endCount > 0] satisfies KeyNote)
    this.notes.add(index, Note.Key, note.length).setText(0, note)
  }
}

function indexesOf({ primaries, index }: Template): number[] {
  return primaries.length > 1 ? [index, primaries[1].index] : [index]
}

/** The index of the primary record that is not the first read, or of the only one. */
function otherPrimaryOf({ primaries, reads }: Template): number {
  return primaries[primaries[0] === reads[0] ? primaries.length - 1 : 0].index
}

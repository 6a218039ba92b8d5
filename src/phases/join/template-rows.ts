import { writeEdit } from '../../formats/records/edit-text.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Alignment } from '../../model/alignment.js'
import type { Edit } from '../../model/edit.js'
import { type FirstRecord, JoinedTemplate } from '../../model/template.js'
import { verdictWithoutRival } from '../../model/verdict.js'
import type { Steps } from '../../run/steps.js'
import type { RowSink } from '../../spill/spill-row.js'
import { stringify } from '../../util/json.js'
import { Outcome } from '../edit/record-bits.js'
import { addEditRow, Holds } from '../edit/record-rows.js'
import { writeVerdict } from '../edit/verdict-row.js'
import type { SetWriter } from '../group/sets.js'
import type { RecordSink } from './joiner.js'

/** The names of the lists whose rows are about single records. Each is a field of RecordEdits. */
export const RECORD_LISTS = ['bits', 'earlyEdits', 'verdicts'] as const

const text = new ChunkWriter()

/**
 * Takes each template of a replay through the steps before the sets, on any thread. The template
 * itself is not kept. Only rows are: those for its set, and those for the second pass.
 */
export class TemplateRows implements RecordSink {
  /** Records from the index `callerEditsFrom` on get no row for their edit. The caller applies it. */
  constructor(
    private readonly steps: Steps,
    private readonly sets: SetWriter,
    private readonly lists: Record<(typeof RECORD_LISTS)[number], RowSink>,
    private readonly callerEditsFrom = Infinity,
  ) {}

  addPrimaries(mates: readonly Alignment[]): string {
    return this.add(new JoinedTemplate(this.afterSteps(mates)))
  }

  /** As `addPrimaries`, for a template that has none. */
  addWithoutPrimaries(first: FirstRecord): string {
    return this.add(new JoinedTemplate([], first))
  }

  holdNonPrimary(record: Alignment): string {
    this.steps.applyTo(record)
    this.addRecord(record)
    return stringify(record.templateName)
  }

  private afterSteps(records: readonly Alignment[]): readonly Alignment[] {
    for (let i = 0; i < records.length; i++) this.steps.applyTo(records[i])
    return records
  }

  /** Returns the edits for the template's other records, as a line of text for each segment. */
  private add(template: JoinedTemplate): string {
    const { steps, lists } = this
    const { index, primaries, reads } = template
    const lastIndex = primaries.length > 1 ? primaries[1].index : index
    if (!steps.keeps(template)) {
      lists.bits.add(index, Outcome.Dropped, 0)
      lists.bits.add(lastIndex, Outcome.Dropped, 0)
      return ''
    }
    for (let i = 0; i < primaries.length; i++) this.addRecord(primaries[i])
    const candidate = steps.candidateOf(template)
    if (candidate && lastIndex !== index) {
      candidate.mateIndex = reads[0].index === index ? lastIndex : index
    }
    const isInSet = candidate && this.sets.add(template, candidate)
    if (!isInSet && steps.needsVerdicts) {
      const verdict = verdictWithoutRival(index, candidate !== undefined, template.umiStrand)
      for (const each of new Set([index, lastIndex])) {
        writeVerdict(lists.verdicts, each, Holds.VerdictOfPrimary, verdict)
      }
    }
    return template.otherEdits ? textOf(template.otherEdits) : ''
  }

  /** Keeps what the steps have said of a record. */
  private addRecord(record: Alignment): void {
    const { index, edit } = record
    const rules = this.steps.flagRulesOf(record)
    if (rules !== 0) this.lists.bits.add(index, rules, 0)
    if (edit && index < this.callerEditsFrom) {
      addEditRow(this.lists.earlyEdits, index, Holds.EarlyEdit, edit)
    }
  }
}

function textOf(edits: readonly (Edit | undefined)[]): string {
  writeEdit(text, edits[0] ?? {})
  writeEdit(text.appendText('\n'), edits[1] ?? {})
  return text.takeText()
}

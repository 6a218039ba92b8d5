import type { FastReader } from '../../formats/ndjson/fast-reader.js'
import type { WireAlignment } from '../../formats/ndjson/wire-alignment.js'
import type { WireTemplate } from '../../formats/ndjson/wire-template.js'
import { parseEdit } from '../../formats/records/edit-text.js'
import { asBuffer } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { isPrimary } from '../../model/alignment.js'
import { Flag } from '../../model/flags.js'
import type { Score } from '../../model/lines.js'
import { type Verdict, verdictWithoutRival } from '../../model/verdict.js'
import type { Budgets } from '../../run/budgets.js'
import type { Progress } from '../../run/progress.js'
import type { Steps } from '../../run/steps.js'
import { RowGatherer } from '../../spill/row-lists.js'
import { MergeReader } from '../../spill/sorted-runs.js'
import { Sorter } from '../../spill/sorter.js'
import type { SpillRow } from '../../spill/spill-row.js'
import { Spool } from '../../spill/spool.js'
import { COMPRESSED } from '../../spill/storage.js'
import { editForVerdict } from './apply-verdict.js'
import type { Decisions } from './record-edits.js'
import { Holds } from './record-rows.js'
import { readVerdict, writeVerdict } from './verdict-row.js'

/** Holds pick-best's lines until all verdicts are in, and then writes each with its edits. */
export class HeldLines implements Decisions {
  readonly keepsVerdicts = true
  /** Final once `batches` has run to its end. */
  readonly counts = { duplicateRecords: 0, omittedRecords: 0 }
  /**
   * The major key is the template's index. The minor key is 1 if the line changes even when it is
   * kept. With 0, a kept line without edits is copied as it is.
   */
  readonly lines: Spool
  readonly lateEdits: Sorter
  private readonly verdicts: Sorter
  private count = 0
  private readonly scratch = new ChunkWriter()

  constructor(
    private readonly reader: FastReader,
    private readonly steps: Steps,
    { verdicts: budget }: Budgets,
    private readonly mark: boolean,
  ) {
    this.lines = new Spool(budget.share(2 / 8), COMPRESSED)
    this.verdicts = new Sorter(budget.share(5 / 8))
    this.lateEdits = new Sorter(budget.share(1 / 8))
  }

  /** Stores the template's line, and returns its number. The score is `null` if it has no key. */
  hold(template: WireTemplate, score: Score | null): number {
    const { steps, scratch } = this
    const changes =
      steps.tagSteps.length > 0 ||
      template.alignments.some((record) => record.flag & Flag.Duplicate || this.editOf(record).omit)
    template.writeLine(scratch, score)
    this.lines.add(template.index, Number(changes), scratch.length).setBytes(scratch.reuse())
    return this.count++
  }

  record(id: number, _mateIndex: number | undefined, verdict: Verdict): void {
    writeVerdict(this.verdicts, id, Holds.VerdictOfPrimary, verdict)
  }

  /** Yields the text of the lines that are kept, in order. Call it after the last verdict. */
  *batches(progress: Progress): Generator<Buffer> {
    progress.begin('writing templates', this.count)
    const text = new ChunkWriter()
    const rows = new RowGatherer(new MergeReader([this.verdicts.read(), this.lateEdits.read()]))
    for (let line = this.lines.read(), id = 0; line.next(); id++) {
      if (id % LINES_PER_UPDATE === 0) progress.update(id)
      let verdict = verdictWithoutRival(line.major, true)
      let template: WireTemplate | undefined
      for (; rows.next?.major === id; rows.advance()) {
        const row = rows.next
        if (row.minor === Holds.VerdictOfPrimary) verdict = readVerdict(row)
        else {
          template ??= this.scan(line)
          template.primaries[row.minor - Holds.LateEdit].change(parseEdit(row.text(0)))
        }
      }
      const { isDuplicate, isOmitted, setSize, duplicateOf } = verdict
      if (isDuplicate || isOmitted || line.minor === 1) template ??= this.scan(line)
      if (!template) text.append(line.payload())
      else if (this.edit(template, verdict)) template.writeLine(text)
      else continue
      text.length-- // takes back the closing brace
      text.appendText(isDuplicate ? ',"duplicate":true' : ',"duplicate":false')
      text.appendText(',"setSize":').appendNumber(setSize)
      if (isDuplicate) text.appendText(',"duplicateOf":').appendText(duplicateOf)
      if (text.appendText('}\n').isFull) yield text.take()
    }
    if (text.length > 0) yield text.take()
    for (const list of [this.lines, this.verdicts, this.lateEdits]) list.close()
  }

  /** Gives each record its flag and tags. Returns whether the line is still to be written. */
  private edit({ alignments }: WireTemplate, verdict: Verdict): boolean {
    let isKept = alignments.length === 0
    for (const alignment of alignments) {
      const edit = this.editOf(alignment, verdict)
      alignment.change(edit)
      if (edit.duplicate) this.counts.duplicateRecords++
      if (edit.omit) this.counts.omittedRecords++
      if (edit.omit) continue
      isKept = true
      for (const step of this.steps.tagSteps) {
        const tags = step.tagsOf({
          verdict,
          isDuplicate: edit.duplicate,
          isPrimary: isPrimary(alignment.flag),
          alignment,
          otherFields: alignment.otherFields,
          tagType: (name) => alignment.tagType(name),
        })
        if (tags) alignment.change({ tags })
      }
    }
    return isKept
  }

  private editOf(record: WireAlignment, verdict = KEPT): ReturnType<typeof editForVerdict> {
    return editForVerdict(verdict, this.steps.flagRulesOf(record), this.mark)
  }

  /** The result is valid until the next call. */
  private scan(line: SpillRow): WireTemplate {
    const text = this.scratch.append(line.payload()).appendText('\n').reuse()
    return this.reader.read(asBuffer(text)).templates[0]
  }
}

const KEPT = verdictWithoutRival(0, true)
const LINES_PER_UPDATE = 8192

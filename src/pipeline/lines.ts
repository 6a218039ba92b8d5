// The way of running in which every record travels through every stage, as a line of NDJSON. It is
// used by a stage that runs alone, the library's streams, and sam-dedup when it has a tap.
import { Joiner } from '../phases/join/joiner.js'
import { batchOf, type Message, type Start, type Templates } from '../run/message.js'
import type { Run } from '../run/run.js'
import type { Handlers } from '../run/stage.js'
import { Sets } from '../phases/group/sets.js'
import { TemplateLines } from '../phases/join/template-lines.js'
import { TemplateText } from '../run/template-text.js'
import { VerdictLines } from '../phases/edit/verdict-lines.js'
import { FastReader } from '../formats/ndjson/fast-reader.js'
import type { WireAlignment } from '../formats/ndjson/wire-alignment.js'
import type { WireTemplate } from '../formats/ndjson/wire-template.js'
import { isPrimary } from '../model/alignment.js'
import { Flag } from '../model/flags.js'
import type { EndLine } from '../model/lines.js'
import type { Verdict, WrittenRecord } from '../model/verdict.js'
import type { Budgets } from '../run/budgets.js'
import type { MainThread } from './main-thread.js'
import { settleSets } from '../phases/group/choose-in-sets.js'
import type { Steps } from '../run/steps.js'

export interface LineSetting {
  start: Start
  main: MainThread
  run: Run
  budgets: Budgets
  mark: boolean
}

/** Runs the steps of one stage on each incoming batch. */
export function runOnLines(
  steps: Steps,
  { start, main, run, budgets, mark }: LineSetting,
): Handlers {
  const joined = steps.join && new TemplateLines(start, budgets.lines)
  const joiner = joined && new Joiner(steps.join, joined, start.packer, budgets)
  const held = steps.score && new VerdictLines(start, budgets, (record) => steps.exempts(record))
  const sets = held && new Sets(budgets.sets, true)
  let fastReader: FastReader | undefined
  let records = 0

  function keeps(template: WireTemplate): boolean {
    const isKept = steps.keeps(template)
    records += template.alignments.length
    for (const { flag } of template.alignments) {
      if (!isPrimary(flag)) steps.countNonPrimary(flag, template.library, isKept)
    }
    return isKept
  }

  function hold(template: WireTemplate): void {
    const candidate = steps.candidateOf(template)
    const handle = held!.hold(template, candidate?.score ?? null)
    if (candidate) sets!.writer.add(template, candidate, handle)
  }

  function templates(batch: Templates): Message[] {
    if (!held && steps.templateSteps.length === 0) return [batch]
    const items = (batch.items as WireTemplate[]).filter(keeps)
    const kept = items.some(hasTagChanges)
      ? rewritten(items, batch)
      : batchOf('templates', items, batch.release)
    if (!held) return [kept]
    kept.items.forEach(hold)
    kept.release?.()
    return []
  }

  function tagged(text: TemplateText, verdicts: Verdict[]): Templates {
    if (steps.tagSteps.length === 0) return text
    text.items.forEach(({ alignments }, i) => {
      for (const alignment of alignments) {
        const record = new LineRecord(alignment, verdicts[i])
        for (const step of steps.tagSteps) {
          const changes = step.tagsOf(record)
          if (changes) alignment.changeTags(changes)
        }
      }
    })
    return rewritten(text.items, text)
  }

  /** Serializes `items` with their changes into a new batch, and releases the old `batch`. */
  function rewritten(items: readonly WireTemplate[], batch: Templates): TemplateText {
    const text = TemplateText.of(items, (fastReader ??= new FastReader(start)))
    batch.release?.()
    return text
  }

  async function* finish(endLine: EndLine | undefined): AsyncGenerator<Message> {
    const ending = main.endingOf(start, endLine, records)
    if (joiner) run.progress.begin('joining mates', undefined)
    joiner?.finish()
    await steps.finishThrough('join', ending)
    for (const text of joined?.batches(run.progress) ?? []) yield* templates(text)
    await steps.finishThrough('score', ending)
    if (held) {
      await settleSets(sets!, steps, {
        verdicts: held,
        templates: held,
        budgets,
        progress: run.progress,
      })
      for (const [text, verdicts] of held.batches(mark, run.progress)) yield tagged(text, verdicts)
      ending.duplicateRecords = held.duplicateRecords
    }
    const stats = await steps.finishThrough('report', ending)
    if (held) main.discardUnwritten()
    if (stats) yield { type: 'stats', stats }
  }

  return {
    alignments(batch) {
      steps.applyTo(batch.items)
      if (!joiner) return [batch]
      joiner.addRecords(batch.items)
      batch.release?.()
      return []
    },
    templates,
    finish,
  }
}

function hasTagChanges({ primaries }: WireTemplate): boolean {
  return primaries.some(({ tagChanges }) => tagChanges)
}

/** A record of a template line, together with the template's verdict. */
class LineRecord implements WrittenRecord {
  readonly isDuplicate: boolean
  readonly isPrimary: boolean

  constructor(
    readonly alignment: WireAlignment,
    readonly verdict: Verdict,
  ) {
    this.isDuplicate = (alignment.flag & Flag.Duplicate) !== 0
    this.isPrimary = isPrimary(alignment.flag)
  }

  get otherFields(): WrittenRecord['otherFields'] {
    return this.alignment.otherFields
  }
}

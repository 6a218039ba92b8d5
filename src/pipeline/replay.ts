// Replay, the faster way of running. The first pass runs the steps on each template, and keeps only
// compact rows, from which the verdicts are decided. The second pass reads the input again, and
// flags or omits each record according to its verdict.
import { Joiner, type TemplateSink } from '../phases/join/joiner.js'
import type { Alignments, Start } from '../run/message.js'
import type { Run } from '../run/run.js'
import type { Queue } from '../run/workers.js'
import { Note, ReplayVerdicts } from '../phases/edit/replay-verdicts.js'
import { ReplayedTemplates } from '../phases/group/replayed-templates.js'
import { Sets } from '../phases/group/sets.js'
import { ScannedChunk } from '../formats/records/scanned-chunk.js'
import { returnBuffer } from '../io/buffer-pool.js'
import type { Alignment } from '../model/alignment.js'
import type { EndLine } from '../model/lines.js'
import type { Stats } from '../model/stats.js'
import { JoinedTemplate } from '../model/template.js'
import { stringify } from '../util/json.js'
import { type Budgets, budgetsFor } from '../run/budgets.js'
import { type ChunkResult, firstPassTask } from './first-pass-task.js'
import type { MainThread } from './main-thread.js'
import { settleSets } from '../phases/group/choose-in-sets.js'
import { TemplateRows } from './template-rows.js'
import type { Printed, Recipe, ThreadSteps } from './worker-steps.js'

export interface ReplaySetting extends ThreadSteps {
  start: Start
  main: MainThread
  run: Run
  mark: boolean
  /** Set only if the steps may run on worker threads. */
  recipe: Recipe | undefined
}

/** The first pass, and the choice of survivors. second-pass.ts has the rest. */
export class Replayer {
  readonly verdicts: ReplayVerdicts
  private readonly budgets: Budgets
  private readonly sets: Sets
  private readonly joiner: Joiner
  private readonly queue: Queue<
    Parameters<typeof firstPassTask.run>[0],
    ChunkResult & { printed?: Printed }
  >
  private readonly sent: ScannedChunk[] = []

  constructor(private readonly setting: ReplaySetting) {
    const { steps, start, run } = setting
    this.budgets = budgetsFor('replay', run.budget)
    this.sets = new Sets(this.budgets.sets, steps.any('needsNames'))
    this.verdicts = new ReplayVerdicts(this.budgets.verdicts, steps.tagSteps.length > 0)
    this.joiner = new Joiner(steps.join!, this.templateSink(), start.packer, this.budgets)
    this.queue = run.workers.queue(firstPassTask)
  }

  /** Runs the first pass on one chunk. */
  async add(batch: Alignments): Promise<void> {
    const { recipe } = this.setting
    const chunk = batch.chunk!
    // The first chunk is always processed on this thread: a small input has no other, and is done
    // before a worker could start.
    if (!recipe || chunk.firstIndex === 0) {
      this.addRecords(batch.items)
      return batch.release?.()
    }
    const { bytes, scan, firstIndex } = chunk
    const job = { bytes, scan, firstIndex, recipe, hasNames: this.sets.hasNames }
    this.sent.push(chunk)
    for await (const result of this.queue.add(job)) this.addResult(result)
  }

  /** Ends the first pass, and chooses the survivors. */
  async decide(endLine: EndLine | undefined): Promise<Stats | undefined> {
    const { verdicts, budgets } = this
    const { steps, codec, start, main, run } = this.setting
    const replay = start.replay!
    for await (const result of this.queue.rest()) this.addResult(result)
    run.progress.begin('joining mates', undefined)
    this.joiner.finish()
    const ending = main.endingOf(start, endLine, replay.recordCount)
    await steps.finishThrough('score', ending)
    const annotate = (records: Alignment[]): void => steps.applyTo(records)
    const templates = new ReplayedTemplates(
      replay,
      codec,
      verdicts,
      annotate,
      run,
      budgets.wantedTemplates,
    )
    await settleSets(this.sets, steps, { verdicts, templates, budgets, progress: run.progress })
    verdicts.close()
    return steps.finishThrough('report', { ...ending, duplicateRecords: verdicts.duplicateRecords })
  }

  private addRecords(records: readonly Alignment[]): void {
    this.setting.steps.applyTo(records)
    this.joiner.addRecords(records)
  }

  private addResult({ bytes, work, printed }: ChunkResult & { printed?: Printed }): void {
    const { scan, firstIndex, codec } = this.sent.shift()!
    const chunk = new ScannedChunk(bytes, scan, firstIndex, codec)
    if (work && this.joiner.acceptJoined(work.words, chunk)) {
      this.sets.addRows(work.setRows)
      this.verdicts.addNotes(work.notes)
      this.setting.steps.addCounts(work.counts)
      this.setting.main.show(printed)
      this.addRecords(work.others.map((place) => chunk.at(place)))
    } else this.addRecords(chunk.all())
    returnBuffer(bytes)
  }

  private templateSink(): TemplateSink {
    const { verdicts } = this
    const { steps, start } = this.setting
    const rows = new TemplateRows(steps, this.sets.writer, verdicts)
    return {
      textOf: ({ templateName }) => stringify(templateName),
      addPrimaries: (mates) => rows.add(new JoinedTemplate(mates)),
      addNonPrimary(record) {
        const { index, flag, libraryId, text, templateIndex, startsTemplate } = record
        const library = start.header.libraries[libraryId]
        if (startsTemplate) {
          const templateName = JSON.parse(text) as string
          rows.add(new JoinedTemplate([], { templateName, index, readGroup: { code: 0, library } }))
        }
        steps.countNonPrimary(flag, library, !verdicts.dropped.has(templateIndex))
        if (steps.exempts(record)) verdicts.add(index, Note.Exempt, 0)
        verdicts.link(index, templateIndex)
      },
    }
  }
}

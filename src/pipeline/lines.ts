// A run on lines: each stage reads NDJSON and writes NDJSON. A stage that runs alone, the library's
// streams and a run with --tap work this way. The phases are those of a replay, shared out among the
// stages.
import { FastReader } from '../formats/ndjson/fast-reader.js'
import type { WireTemplate } from '../formats/ndjson/wire-template.js'
import { returnBuffer } from '../io/buffer-pool.js'
import { ChunkWriter } from '../io/chunk-writer.js'
import { isPrimary } from '../model/alignment.js'
import type { Stats } from '../model/stats.js'
import { verdictWithoutRival } from '../model/verdict.js'
import { HeldLines } from '../phases/edit/held-lines.js'
import { decideSets } from '../phases/group/decide-sets.js'
import { loadLines, unpackLines } from '../phases/group/load-lines.js'
import { Sets } from '../phases/group/sets.js'
import { Joiner } from '../phases/join/joiner.js'
import { TemplateLines } from '../phases/join/template-lines.js'
import { openAlignments } from '../phases/read/open-alignments.js'
import { writeLines } from '../phases/write/write-lines.js'
import { type Budgets, budgetsFor, SHARE_OF_A_STAGE } from '../run/budgets.js'
import type { LineBatch, LineStream } from '../run/line-stream.js'
import type { Run } from '../run/run.js'
import type { Steps } from '../run/steps.js'
import type { Budget } from '../spill/budget.js'
import type { StageDefinition } from '../stages/table/define-stage.js'
import { MainThread } from './main-thread.js'
import { outputHeaderOf, type StageSettings, withOptionsOf } from './provenance.js'

type StageInput = LineStream<LineBatch>

/** The stages of one process that run on lines. */
export class LineRun {
  /** Set once pick-best's stream has ended, unless its input was cut short. */
  stats: Stats | undefined
  private readonly budgets: Budgets

  private constructor(
    private readonly main: MainThread,
    private readonly settings: StageSettings,
    private readonly budget: Budget,
    private readonly run: Run,
  ) {
    this.budgets = budgetsFor('lines', budget)
  }

  static async open(
    stages: readonly StageDefinition[],
    settings: StageSettings,
    run: Run,
  ): Promise<LineRun> {
    const budget = run.budget.share(stages.length > 1 ? SHARE_OF_A_STAGE : 1)
    return new LineRun(await MainThread.open(stages, settings, run), settings, budget, run)
  }

  /**
   * Starts a stage, and returns its output. sam-parse takes no input. sam-write has no output, and
   * runs to its end before this returns.
   */
  async start(stage: StageDefinition, input?: StageInput): Promise<LineStream<Buffer> | undefined> {
    const { main, settings, budget, run } = this
    if (input && stage.runs.length === 0) {
      const header = outputHeaderOf(input, settings)
      return void (await writeLines(input, main.destination!, { ...settings, header, budget, run }))
    }
    const output = input
      ? { ...input, batches: this.applySteps(await main.stepsFor(input, stage), input) }
      : await this.read()
    return { ...output, line: output.line && withOptionsOf(stage, output.line, settings.given) }
  }

  /** Read: sam-parse makes a line of each record. */
  private async read(): Promise<LineStream<Buffer>> {
    const file = await openAlignments(this.settings, this.run)
    async function* batches(): AsyncGenerator<Buffer> {
      const text = new ChunkWriter()
      for await (const { records } of file.chunks) {
        for (let place = 0; place < records.scan.count; place++) records.at(place).writeLine(text)
        returnBuffer(records.bytes)
        yield text.take()
      }
    }
    return { ...file, batches: batches(), end: () => file.endLine }
  }

  private async *applySteps(steps: Steps, input: StageInput): AsyncGenerator<Buffer> {
    if (steps.join) yield* this.join(steps, input)
    else if (steps.score) return void (yield* this.groupAndEdit(steps, input))
    else for await (const batch of input.batches) yield rewritten(batch, steps)
    await steps.finishThrough('report', this.main.endingOf(input, input.end(), 0))
  }

  /** Join: pair-group holds the records until its input ends, and then writes their templates. */
  private async *join(steps: Steps, input: StageInput): AsyncGenerator<Buffer> {
    const { budgets, run } = this
    const reader = new FastReader(input)
    const templates = new TemplateLines(input.name, budgets.lines)
    const joiner = new Joiner(steps.join!, templates, reader, budgets)
    for await (const { alignments, text } of input.batches) {
      joiner.addRecords(alignments.splice(0))
      returnBuffer(text)
    }
    run.progress.begin('joining mates', undefined)
    await joiner.finish(run.workers)
    await steps.finishThrough('join', this.main.endingOf(input, input.end(), 0))
    const hasSteps = steps.all('template').length > 0
    for (const text of templates.batches(run.progress)) {
      yield hasSteps ? rewritten(reader.read(text), steps) : text
    }
  }

  /** Group and edit: pick-best holds the lines and makes their rows, and then writes their verdicts. */
  private async *groupAndEdit(steps: Steps, input: StageInput): AsyncGenerator<Buffer> {
    const { main, settings, budgets, run } = this
    const reader = new FastReader(input)
    const held = new HeldLines(reader, steps, budgets, settings.mark)
    const sets = new Sets(budgets.sets, steps, true)
    let records = 0
    function hold(template: WireTemplate): void {
      records += template.alignments.length
      countNonPrimary(template, steps, true)
      const candidate = steps.candidateOf(template)
      const id = held.hold(template, candidate?.score ?? null)
      if (candidate) candidate.id = id
      if (candidate && sets.writer.add(template, candidate)) return
      held.record(
        id,
        undefined,
        verdictWithoutRival(template.index, !!candidate, template.umiStrand),
      )
    }
    for await (const { templates, text } of input.batches) {
      templates.splice(0).forEach(hold)
      returnBuffer(text)
    }
    const ending = main.endingOf(input, input.end(), records)
    await steps.finishThrough('score', ending)

    const thread = {
      steps,
      unpackTemplates: (_: unknown, rows: Uint8Array) => unpackLines(rows, reader),
    }
    run.workers.useSteps(thread)
    await decideSets({
      sets,
      decisions: held,
      loadTemplates: (requests, loaded) => loadLines(held.lines, requests, loaded),
      thread,
      budgets,
      run,
    })
    yield* held.batches(run.progress)
    this.stats = await steps.finishThrough('report', { ...ending, ...held.counts })
    main.discardUnwritten()
  }
}

/** Takes each line of a batch through the alignment or template steps, and writes those that are kept. */
function rewritten({ alignments, templates, text }: LineBatch, steps: Steps): Buffer {
  const out = new ChunkWriter()
  for (const alignment of alignments.splice(0)) {
    steps.applyTo(alignment)
    alignment.writeLine(out)
    out.appendText('\n')
  }
  for (const template of templates.splice(0)) {
    const isKept = steps.keeps(template)
    countNonPrimary(template, steps, isKept)
    if (!isKept) continue
    template.writeLine(out)
    out.appendText('\n')
  }
  returnBuffer(text)
  return out.take()
}

function countNonPrimary(template: WireTemplate, steps: Steps, isKept: boolean): void {
  for (const { flag } of template.alignments) {
    if (!isPrimary(flag)) steps.countNonPrimary(flag, template.library, isKept)
  }
}

/** The output of one stage as the input of the next, in one process. */
export function scanned(stream: LineStream<Buffer>): StageInput {
  const reader = new FastReader(stream)
  async function* batches(): AsyncGenerator<LineBatch> {
    for await (const text of stream.batches) {
      if (text.length > 0) yield reader.read(text)
    }
  }
  return { ...stream, batches: batches() }
}

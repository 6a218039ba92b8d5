// What only the main thread does for the steps: it shows their warnings and writes their reports.
import type { Start } from '../run/message.js'
import type { Run } from '../run/run.js'
import { isCutShort } from '../run/stage.js'
import type { Output } from '../io/output.js'
import type { EndLine } from '../model/lines.js'
import type { Ending, Step } from '../model/step.js'
import { writesLines } from '../stages/index.js'
import type { StageDefinition } from '../stages/table/define-stage.js'
import { encodeText } from '../util/text.js'
import { type LoadedStages, loadStages } from './load-stages.js'
import { Steps } from '../run/steps.js'
import type { Printed } from './worker-steps.js'

export class MainThread {
  /** The report files that have not been written yet, by their names. */
  private readonly reports = new Map<string, Output>()
  private readonly pluginsThatWarned = new Set<string>()
  private listed: Promise<Step[][]> | undefined

  private constructor(
    private readonly stages: readonly StageDefinition[],
    private readonly loaded: LoadedStages,
    private readonly run: Run,
  ) {}

  /**
   * Loads the plugins and opens the reports, so that any failure comes before any input is read.
   */
  static async open(
    stages: readonly StageDefinition[],
    settings: Record<string, unknown>,
    run: Run,
  ): Promise<MainThread> {
    const main = new MainThread(stages, await loadStages(stages, settings), run)
    for (const { options } of stages.filter(writesLines)) {
      for (const key of Object.keys(options).filter((key) => options[key].file === 'written')) {
        const location = settings[key] as string | undefined
        if (location !== undefined) main.reports.set(location, run.openOutput(location))
      }
    }
    if (stages.some(({ uses, takes }) => uses.includes('tmpDir') && takes.length > 0)) {
      run.checkTempFolder()
    }
    return main
  }

  get plugins(): LoadedStages['plugins'] {
    return this.loaded.plugins
  }

  /** The steps of one stage, or by default of all. */
  async stepsFor({ name, header, line }: Start, stage?: StageDefinition): Promise<Steps> {
    const warn = (message: string): void => this.run.warn(message)
    const context = { inputName: name, header, headerLine: line, warn }
    const lists = await (this.listed ??= this.loaded.listSteps(context, this.warnOfPlugin))
    return new Steps(stage ? lists[this.stages.indexOf(stage)] : lists.flat(), lists.flat())
  }

  /** Shows what plugins printed on a worker. */
  show(printed: Printed = []): void {
    for (const { text, stream, warningOf } of printed) {
      if (stream) process[stream].write(text)
      else this.warnOfPlugin(text, warningOf!)
    }
  }

  /** Shows only the first warning of each plugin. */
  private readonly warnOfPlugin = (message: string, plugin: string): void => {
    if (!this.pluginsThatWarned.has(plugin)) this.run.warn(message)
    this.pluginsThatWarned.add(plugin)
  }

  endingOf(start: Start, endLine: EndLine | undefined, records: number): Ending {
    const write = (location: string, text: string): Promise<void> => {
      const output = this.reports.get(location) ?? this.run.openOutput(location)
      this.reports.delete(location)
      this.run.progress.clear()
      return output.write(encodeText(text))
    }
    return { endLine, isCutShort: isCutShort(start, endLine, records), duplicateRecords: 0, write }
  }

  /** A report that no step wrote must not appear as an empty file. */
  discardUnwritten(): void {
    for (const output of this.reports.values()) this.run.discard(output)
  }
}

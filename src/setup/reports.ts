import { type Output, standardStream } from '../io/output.js'
import { encodeText } from '../model/text.js'
import type { Settings } from '../options.js'
import { metricsOf } from '../report/metrics.js'
import type { Stats } from '../report/stats.js'
import type { Tally } from '../report/tally.js'
import type { PickBestSettings } from '../stages/pick-best.js'
import { Explainer } from '../stages/picking/explainer.js'
import type { Run } from '../stages/plumbing/run.js'

/** What is written of pick-best's counts: --stats, --metrics and --explain. */
export class Reports {
  /** Once pick-best has come to the end of a whole stream. */
  stats: Stats | undefined

  constructor(
    private readonly settings: Settings,
    private readonly run: Run,
  ) {}

  open(): Pick<PickBestSettings, 'report' | 'explainer'> {
    const { stats, metrics, sample, explain, output } = this.settings
    const files: [Output, (tally: Tally) => string][] = []
    const add = (location: string | undefined, textOf: (tally: Tally) => string): void => {
      if (location !== undefined) files.push([this.run.openOutput(location), textOf])
    }
    const explainer = explain === undefined ? undefined : new Explainer(explain)
    const isStdoutTaken = output !== undefined && standardStream(output) === 1
    if (explainer) {
      add(isStdoutTaken ? '/dev/stderr' : '-', ({ start }) => explainer.text(start.name))
    }
    add(stats, () => `${JSON.stringify(this.stats, null, 2)}\n`)
    add(metrics, (tally) => metricsOf(tally, sample))

    const report = async (tally: Tally | undefined): Promise<void> => {
      this.stats = tally?.stats()
      this.run.progress.clear()
      for (const [file, textOf] of files) {
        if (tally) await file.write(encodeText(textOf(tally)))
        else this.run.discard(file)
      }
      if (!tally && files.length > 0) {
        this.run.warn('the stream lacks its end line, so no stats or metrics were written.')
      }
    }
    return { explainer, report }
  }
}

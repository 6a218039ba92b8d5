import type { Counted } from '../../engine/run/message.js'
import type { Run } from '../../engine/run/run.js'
import { type Output, standardStream } from '../../io/output.js'
import type { Counts } from '../../report/counts.js'
import { Explainer } from '../../report/explanation.js'
import { metricsOf } from '../../report/metrics.js'
import { encodeText } from '../../util/text.js'
import type { ScoreRules } from './candidates.js'
import type { PickBestSettings } from './options.js'
import { decide } from './survivor.js'

export interface Reports {
  explainer?: Explainer
  /** From a stream that was cut short the counts would be wrong, so then it only explains. */
  report(counts: Counts, isCutShort: boolean): AsyncGenerator<Counted>
}

/** What is written of pick-best's counts: --stats, --metrics and --explain. */
export function openReports(
  { stats, metrics, sample, explain, output }: PickBestSettings,
  { tieBreaks }: ScoreRules,
  run: Run,
): Reports {
  const files: [Output, (counts: Counts) => string][] = []
  const add = (location: string | undefined, textOf: (counts: Counts) => string): void => {
    if (location !== undefined) files.push([run.openOutput(location), textOf])
  }
  add(stats, (counts) => `${JSON.stringify(counts.stats(), null, 2)}\n`)
  add(metrics, (counts) => metricsOf(counts, sample))

  const tieBreakNames = tieBreaks.map(({ name }) => name)
  const explainer =
    explain.length > 0 ? new Explainer(explain, { decide, tieBreakNames }) : undefined
  const isStdoutTaken = output !== undefined && standardStream(output) === 1
  const explanation = explainer && run.openOutput(isStdoutTaken ? '/dev/stderr' : '-')
  const warn = (message: string): void => run.warn(message)

  async function* report(counts: Counts, isCutShort: boolean): AsyncGenerator<Counted> {
    run.progress.clear()
    await explanation?.write(encodeText(explainer!.text(counts.start.name, warn)))
    for (const [file, textOf] of files) {
      if (isCutShort) run.discard(file)
      else await file.write(encodeText(textOf(counts)))
    }
    if (isCutShort && files.length > 0) {
      warn('the stream lacks its end line, so no stats or metrics were written.')
    } else if (!counts.isComplete && (explainer || files.length > 0)) {
      warn(
        'the stream lacks its header or end line, so nothing proves that it is whole, and the reports may be partial.',
      )
    }
    if (!isCutShort) yield { type: 'stats', stats: counts.stats() }
  }
  return { explainer, report }
}

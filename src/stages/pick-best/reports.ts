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
  /** Is given the counts, or nothing if the stream was cut short. */
  report(counts: Counts | undefined): AsyncGenerator<Counted>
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
  const explainer =
    explain.length > 0
      ? new Explainer(explain, { decide, tieBreakNames: tieBreaks.map(({ name }) => name) })
      : undefined
  const isStdoutTaken = output !== undefined && standardStream(output) === 1
  if (explainer)
    add(isStdoutTaken ? '/dev/stderr' : '-', ({ start }) =>
      explainer.text(start.name, (message) => run.warn(message)),
    )
  add(stats, (counts) => `${JSON.stringify(counts.stats(), null, 2)}\n`)
  add(metrics, (counts) => metricsOf(counts, sample))

  async function* report(counts: Counts | undefined): AsyncGenerator<Counted> {
    run.progress.clear()
    for (const [file, textOf] of files) {
      if (counts) await file.write(encodeText(textOf(counts)))
      else run.discard(file)
    }
    if (counts && !counts.isComplete && files.length > 0) {
      run.warn(
        'the stream lacks its header or end line, so nothing proves that it is whole, and the reports may be partial.',
      )
    }
    if (counts) yield { type: 'stats', stats: counts.stats() }
    else if (files.length > 0) {
      run.warn('the stream lacks its end line, so no stats or metrics were written.')
    }
  }
  return { explainer, report }
}

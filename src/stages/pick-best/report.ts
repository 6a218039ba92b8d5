import { basename } from 'node:path'
import { makesFile } from '../../io/output.js'
import type { Stats } from '../../model/stats.js'
import type { Ending, ReportStep } from '../../model/step.js'
import type { Counts } from '../../report/counts.js'
import { describeComparison } from '../../report/describe-comparison.js'
import type { Explainer } from '../../report/explainer.js'
import { metricsOf, sampleOf } from '../../report/metrics.js'
import { pickingWarnings } from '../../report/picking-warnings.js'
import { attachForecast } from '../../report/summary.js'
import type { CompareStep } from './compare-survivors.js'
import type { DuplicationReport } from './duplication-report.js'
import type { PickBestSettings } from './options.js'
import type { ScoreRules } from './score-templates.js'
import { showAnswer } from './show-answer.js'

/**
 * Counts templates and verdicts, and at the end warns and writes --stats, --metrics, --report,
 * --explain and --compare.
 */
export function report(
  settings: PickBestSettings,
  rules: ScoreRules,
  counts: Counts,
  explainer: Explainer | undefined,
  duplication: DuplicationReport | undefined,
  comparer: CompareStep | undefined,
): ReportStep {
  const { stats, metrics, sample, fallbackSample, output } = settings
  const { inputName, warn } = counts.context
  const hasFiles = stats !== undefined || metrics !== undefined || duplication !== undefined

  async function finish(ending: Ending): Promise<Stats | void> {
    const { write, isCutShort } = ending
    counts.close(ending)
    for (const warning of pickingWarnings(counts, rules, settings)) warn(warning)
    const comparison = comparer?.result(counts.ofSets.sets)
    const answers = [
      ...(explainer ? [explainer.text(inputName, warn, ending.endLine)] : []),
      ...(comparison ? [describeComparison(comparison)] : []),
    ]
    if (answers.length > 0) await showAnswer(answers.join('\n'), settings, ending)
    const hasReports = hasFiles || answers.length > 0
    if (isCutShort && hasFiles) {
      warn('the stream lacks its end line, so no stats, metrics or report were written.')
    } else if (ending.endLine?.complete === false && hasReports) {
      warn(
        '--head or --region read only a part of the input, so the reports describe that part alone.',
      )
    } else if (!counts.isComplete && hasReports) {
      warn(
        'the stream lacks its header or end line, so nothing proves that it is whole, and the reports may be partial.',
      )
    }
    if (isCutShort) return
    const totals = counts.stats()
    const sampleIn = (file: string): string =>
      sample ??
      sampleOf(counts.context) ??
      fallbackSample ??
      basename([output, file].find(makesFile) ?? 'stdin')
    if (stats !== undefined) await write(stats, `${JSON.stringify(totals, null, 2)}\n`)
    if (metrics !== undefined) await write(metrics, metricsOf(counts, sampleIn(metrics)))
    if (duplication) {
      await duplication.write(
        { sample: sampleIn(settings.report[0]), stats: totals, comparison },
        ending,
      )
    } else attachForecast(totals, [counts.forecast()], counts.knowsOptical)
    return totals
  }

  return {
    kind: 'report',
    counts: [counts.templates, counts.ofSets],
    onTemplate: (template, candidate) => counts.templates.addTemplate(template, candidate),
    onNonPrimary: (flag, library) => counts.templates.addRecord(library, flag),
    onVerdict: (member, verdict) => counts.addVerdict(member, verdict),
    onSet: (set) => counts.addSet(set),
    finish,
  }
}

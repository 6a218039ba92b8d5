import type { Commands, Ending, ReportStep, SplitStep, StepContext } from '../../model/step.js'
import { betterDistance } from '../../report/duplication/advice.js'
import { ReportCounter } from '../../report/duplication/counter.js'
import { findingsOf, knowsOptical } from '../../report/duplication/findings.js'
import { measurementsOf } from '../../report/duplication/measurements.js'
import { multiqcOf } from '../../report/duplication/multiqc.js'
import type { Report } from '../../report/duplication/report.js'
import { countSwappedUmis } from '../../report/duplication/swapped-umis.js'
import { attachForecast } from '../../report/summary.js'
import { version } from '../../util/assets.js'
import { DEFAULT_OPTICAL_DISTANCE, type PickBestSettings } from './options.js'

/** What the rest of pick-best knows at the end of a run. */
type Results = Pick<Report, 'sample' | 'stats' | 'comparison'>

export interface DuplicationReport {
  /** Changes no set. It must come before the split into molecules. */
  watchUmis: SplitStep
  count: ReportStep
  write(this: void, results: Results, ending: Ending): Promise<void>
}

/** The steps of --report. */
export function duplicationReport(
  { report: files, onlyOptical, opticalDistance = DEFAULT_OPTICAL_DISTANCE }: PickBestSettings,
  context: StepContext,
): DuplicationReport {
  const counter = new ReportCounter(opticalDistance)
  const { counts } = counter
  return {
    watchUmis: {
      kind: 'split',
      open: (next, { hasUmis }) => (hasUmis ? countSwappedUmis(counts.swappedUmis, next) : next),
    },
    count: {
      kind: 'report',
      needsMemberNames: true,
      needsOrigins: true,
      counts,
      onTemplate: (template, candidate) => counter.addTemplate(template, candidate),
      onVerdict: (member, verdict) => counter.addVerdict(member, verdict),
      onSet: (set) => counter.addSet(set),
    },
    async write(results, { write }) {
      const { stats } = results
      const facts = { version: version(), complete: stats.complete, opticalDistance, onlyOptical }
      const measurements = measurementsOf(counts, context.header, { ...facts, ...results })
      const report = { findings: findingsOf(measurements), ...measurements }
      for (const file of files) await write(file, await render(file, report, context.commands!))
      attachForecast(
        stats,
        report.libraries.map(({ forecast }) => forecast),
        knowsOptical(report) && betterDistance(report) === undefined,
      )
    },
  }
}

/** Renders a report in the form that its file name asks for. */
async function render(file: string, report: Report, commands: Commands): Promise<string> {
  if (/\.json$/i.test(file)) {
    return `${JSON.stringify(/_mqc\.json$/i.test(file) ? multiqcOf(report) : report, null, 2)}\n`
  }
  const { pageOf } = await import('../../report/duplication/page/page.js')
  return pageOf(report, commands)
}

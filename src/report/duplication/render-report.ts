// Renders a report in the form that its file name asks for.
import type { Commands } from '../../model/step.js'
import { multiqcOf } from './multiqc.js'
import type { Report } from './report.js'

export async function renderReport(
  file: string,
  report: Report,
  commands: Commands,
): Promise<string> {
  if (/\.json$/i.test(file)) {
    return `${JSON.stringify(/_mqc\.json$/i.test(file) ? multiqcOf(report) : report, null, 2)}\n`
  }
  const { pageOf } = await import('./page/page.js')
  return pageOf(report, commands)
}

// The public API. Every export is a promise to users, so internals stay out.
import type { Stats } from './model/stats.js'
import { PIPELINE_OPTIONS, runPipeline } from './pipeline.js'
import type { Given } from './stages/table/option.js'
import { checkOptions } from './stages/table/settings.js'

export type DedupOptions = Given<typeof PIPELINE_OPTIONS>

/** Does what the sam-dedup command does, and returns the counts. */
export async function dedup(options: DedupOptions): Promise<Stats> {
  return runPipeline(checkOptions(PIPELINE_OPTIONS, options))
}

export { annotate5p, dedupKey, pairGroup, pickBest, samParse, samWrite } from './line-streams.js'

export type { AlignmentLine, EndLine, HeaderLine, Line, TemplateLine } from './model/lines.js'
export type { Plugin, Read, Score, Template } from './model/plugin.js'
export type { Stats } from './model/stats.js'

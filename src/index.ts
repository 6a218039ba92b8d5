// The public API. Every export is a promise to users, so internals stay out.
import { checkOptions, type DedupOptions } from './options.js'
import { runPipeline } from './pipeline.js'
import type { Stats } from './report/stats.js'

/** Does what the sam-dedup command does, and returns the counts. */
export async function dedup(options: DedupOptions): Promise<Stats> {
  return runPipeline(checkOptions(options))
}

export { annotate5p, dedupKey, pairGroup, pickBest, samParse, samWrite } from './line-streams.js'

export type { AlignmentLine, EndLine, HeaderLine, Line, TemplateLine } from './model/lines.js'
export type { PluginTemplate as Template, Read, Score } from './model/lines.js'
export type { DedupOptions } from './options.js'
export type { Plugin } from './plugin/contract.js'
export type { Stats } from './report/stats.js'

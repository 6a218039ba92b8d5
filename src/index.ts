// The public API. Every export must keep working in later releases, so internals stay out.
import { callbackProgress } from './library/callback-progress.js'
import type { DedupOptions } from './library/option-types.js'
import { dedupSettings } from './library/options.js'
import type { Stats } from './model/stats.js'
import { runPipeline } from './pipeline/index.js'

/** Does what the sam-dedup command does, and returns the counts. */
export async function dedup(options: DedupOptions): Promise<Stats> {
  const settings = dedupSettings(options)
  return runPipeline(settings, callbackProgress(settings))
}

export {
  annotate5p,
  dedupKey,
  pairGroup,
  pickBest,
  samParse,
  samWrite,
} from './library/line-streams.js'

export type {
  CallContext,
  CollapsedRead,
  CollapsedSet,
  OutputRecord,
  Plugin,
  Read,
  Score,
  ScoredTemplate,
  Template,
  TemplateView, // another name for Template, which the declarations of the built-ins use
} from './model/plugin.js'
export type { RunProgress } from './model/run-progress.js'
export type { Stats } from './model/stats.js'
export type { DedupOptions } from './library/option-types.js'
export type {
  AlignmentLine,
  EndLine,
  HeaderLine,
  Line,
  TemplateLine,
} from './library/stream-types.js'

// The public API. Every export must keep working in later releases, so internals stay out.
import { dedupSettings } from './library/options.js'
import type { Stats } from './model/stats.js'
import type { DedupOptions } from './library/option-types.js'
import { runPipeline } from './pipeline/index.js'

/** Does what the sam-dedup command does, and returns the counts. */
export async function dedup(options: DedupOptions): Promise<Stats> {
  return runPipeline(dedupSettings(options))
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
export type { Stats } from './model/stats.js'
export type { DedupOptions } from './library/option-types.js'
export type {
  AlignmentLine,
  EndLine,
  HeaderLine,
  Line,
  TemplateLine,
} from './library/stream-types.js'

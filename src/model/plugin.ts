// The plugin contract. The built-ins import this, as `sam-dedup`, and nothing else of ours.
import type { Read, Score, TagValue, TemplateFields } from './lines.js'

export type { Read, Score } from './lines.js'

/** A pair, lone read or unmated read as a plugin sees it, with any field that was added to its line. */
export interface TemplateView extends TemplateFields {
  readonly [field: string]: unknown
}

// The public name of this type is Template. Internal code uses that name for the type in
// template.ts.
export type { TemplateView as Template }

/** A member of a set, as `pick` and `collapse` see it. */
export interface ScoredTemplate extends TemplateView {
  readonly score: Score
  /** Under a duplex UMI, the strand of the molecule that it is a copy of (rule 14). */
  readonly umiStrand?: 'A' | 'B'
}

/** A record that will be written, as `tags` sees it. It may be secondary, supplementary or unmapped. */
export interface OutputRecord extends Omit<Read, 'end' | 'fivePrime'> {
  readonly end: number | null
  readonly fivePrime: number | null
  /** `duplicate` and `setSize` describe the record's template. */
  readonly duplicate: boolean
  readonly setSize: number
}

/** What `score` may return. `true` counts as 1, and `false` as 0. */
export type ScoreResult = number | boolean | readonly (number | boolean)[]

/** What `tags` may return. A value replaces a tag of that name, and `null` removes it. */
export type NewTags = Readonly<Record<string, TagValue | undefined>> | null | undefined | void

/** What `collapse` makes of one read. `seq` and `qual` keep their length, and what is absent stays. */
export interface CollapsedRead {
  seq?: string
  qual?: string
  tags?: NewTags
}

/** What `collapse` makes of a set. */
export interface CollapsedSet {
  /** One of the templates that it was given. */
  survivor: ScoredTemplate
  /** One for each of the survivor's reads, in their order. */
  reads: readonly CollapsedRead[]
}

export interface Context {
  /** Shows the plugin's first warning, and drops its later ones. */
  warn(message: string): void
}

/** The third argument of each call. */
export interface CallContext<State = unknown> extends Context {
  /** What `setup` returned. */
  readonly state: State
}

/** The part of a zod schema that we use, so that any copy or flavour of zod will do. */
export interface OptionsSchema<Options> {
  safeParse(given: unknown):
    | { success: true; data: Options }
    | {
        success: false
        error: { issues: readonly { path: readonly PropertyKey[]; message: string }[] }
      }
}

/** Without a schema, options are the strings that the user typed. */
export type PluginOptions = Record<string, string | undefined>

export interface Plugin<Options = PluginOptions, State = unknown> {
  /** The plugin's name in warnings and errors. */
  name?: string
  options?: OptionsSchema<Options>
  /** Runs once before the first call. `header` has the lines of the SAM header. */
  setup?(options: Options, context: { header: readonly string[] }): State | Promise<State>
  /** Returns whether to keep the template. A rejected template is left out with all its records. */
  filter?(template: TemplateView, options: Options, context: CallContext<State>): boolean | number
  /** Templates whose strings differ never share a set. `null` puts the template in no set. */
  key?(template: TemplateView, options: Options, context: CallContext<State>): string | null
  /** A finite number or a boolean, or an array of up to four compared in order. Higher wins. */
  score?(template: TemplateView, options: Options, context: CallContext<State>): ScoreResult
  /** Receives a set of two or more templates, best first, and returns the survivor or survivors. */
  pick?(
    templates: ScoredTemplate[],
    options: Options,
    context: CallContext<State>,
  ): ScoredTemplate | readonly ScoredTemplate[]
  /**
   * Receives every set, even of one template, best first. Returns the survivor with new bases for
   * its reads, or `null` to leave the whole set out. A run cannot have both this and a `pick`.
   */
  collapse?(
    templates: ScoredTemplate[],
    options: Options,
    context: CallContext<State>,
  ): CollapsedSet | null
  /** The tags that a record gains or loses. */
  tags?(record: OutputRecord, options: Options, context: CallContext<State>): NewTags
  /**
   * Declares that results depend only on the arguments, so the plugin may run on worker threads.
   */
  pure?: boolean
}

/** The members of a plugin that decide something, in the order in which they run. */
export type Member = 'filter' | 'key' | 'score' | 'pick' | 'collapse' | 'tags'

/**
 * A plugin, one function of it, a plugin with its options, or a built-in name, a path or a
 * package, with options as in `random,seed=7`.
 */
export type PluginChoice<For extends Member = Member> =
  | string
  | Plugin<unknown>
  | NonNullable<Plugin[For]>
  | readonly [plugin: Plugin<unknown>, options: object]

// The plugin contract. The built-ins import this, as `sam-dedup`, and nothing else of ours.
import type { PluginTemplate, Score } from './lines.js'

export type { Read, Score } from './lines.js'

/** A pair, lone read or unmated read, with any field that was added to its line. */
export interface Template extends PluginTemplate {
  readonly [field: string]: unknown
}

export interface Context {
  /** Shows the plugin's first warning, and drops its later ones. */
  warn(message: string): void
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

export type ScoreFunction<Options = PluginOptions> = (
  template: Template,
  options: Options,
  context: Context,
) => Score

export interface Plugin<Options = PluginOptions> {
  /** For messages. */
  name?: string
  options?: OptionsSchema<Options>
  /** A finite number, or an array of up to four compared in order. Higher wins. */
  score?(template: Template, options: Options, context: Context): Score
  /** Templates whose strings differ never share a set. With `null`, a template is in none. */
  key?(template: Template, options: Options, context: Context): string | null
  /** Runs once before the first call. `header` has the lines of the SAM header. */
  setup?(options: Options, context: { header: readonly string[] }): unknown
  /** The result depends on the arguments and on `setup` alone, so copies may run on worker threads. */
  pure?: boolean
}

/** A plugin itself, or a built-in name, a path or a package, with options as in `random,seed=7`. */
export type PluginChoice = string | Plugin<unknown> | ScoreFunction

// Plugins as the stages call them: with their options, and their answers checked.
import { inspect } from 'node:util'
import type { Header, Library } from '../model/header.js'
import type { Score } from '../model/lines.js'
import type { PluginChoice } from '../model/plugin.js'
import type { Template } from '../model/template.js'
import { DedupError, reasonOf } from '../util/errors.js'
import { BUILT_INS, type Member } from './built-ins.js'
import { loadPlugin } from './load.js'
import { templateViewer } from './view.js'

const MAX_SCORE_PARTS = 4

/** `name` is for messages. */
export interface Rule<Result> {
  name: string
  /** As the user gave it, and its options as the plugin gets them. */
  choice: PluginChoice
  options: unknown
  isBuiltIn: boolean
  isPure: boolean
  /** Must have finished before the first `apply`. */
  setup(header: Header): Promise<void>
  apply(template: Template, library: Library): Result
}

export type ScoreRule = Rule<Score>
export type KeyRule = Rule<string | null>

export function loadScoreRule(choice: PluginChoice): Promise<ScoreRule> {
  return loadRule(
    choice,
    'score',
    isScore,
    `a finite number, or an array of 1 to ${MAX_SCORE_PARTS} of them`,
  )
}

export function loadKeyRule(choice: PluginChoice): Promise<KeyRule> {
  return loadRule(
    choice,
    'key',
    (key) => typeof key === 'string' || key === null,
    'a string or null',
  )
}

async function loadRule<Result>(
  choice: PluginChoice,
  member: Member,
  isResult: (value: unknown) => value is Result,
  wanted: string,
): Promise<Rule<Result>> {
  const { name, plugin, options } = await loadPlugin(choice, member)
  const view = templateViewer()
  const apply = (template: Template, library: Library): Result => {
    let result: unknown
    try {
      result = plugin[member]!(view(template, library), options)
    } catch (error) {
      throw threw(name, template, error)
    }
    if (isResult(result)) return result
    throw returned(name, template, result, wanted)
  }
  const setup = async ({ lines }: Header): Promise<void> => {
    await plugin.setup?.(options, { header: lines })
  }
  return {
    name,
    choice,
    options,
    isBuiltIn: BUILT_INS.get(name) === plugin,
    isPure: plugin.pure === true,
    setup,
    apply,
  }
}

function isScore(score: unknown): score is Score {
  if (!Array.isArray(score)) return Number.isFinite(score)
  for (let i = 0; i < score.length; i++) if (!Number.isFinite(score[i])) return false
  return score.length > 0 && score.length <= MAX_SCORE_PARTS
}

function threw(name: string, template: Template, error: unknown): DedupError {
  // A field of the record could not be decoded, which is no fault of the plugin's.
  if (error instanceof DedupError) return error
  return new DedupError(placeOf(name, template), {
    cause: reasonOf(error),
    remedy: 'Correct the plugin or its options, or filter out such reads first.',
  })
}

function returned(name: string, template: Template, value: unknown, wanted: string): DedupError {
  const isPromise = value instanceof Promise
  if (isPromise) value.catch(() => undefined)
  const shown = isPromise
    ? 'a promise'
    : inspect(value, { depth: 0, breakLength: Infinity, compact: true }).slice(0, 80)
  return new DedupError(placeOf(name, template), {
    cause: `it returned ${shown}`,
    remedy: `Make it return ${wanted}${isPromise ? ', without async' : ''}.`,
  })
}

function placeOf(name: string, { qname, reads }: Template): string {
  return `plugin ${name}, read ${JSON.stringify(qname)} (record ${reads[0].index + 1})`
}

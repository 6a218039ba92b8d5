// Plugins as the stages call them: with their options, and their answers checked.
import { inspect } from 'node:util'
import { DedupError, reasonOf } from '../errors.js'
import type { Library } from '../model/header.js'
import type { Score } from '../model/lines.js'
import type { Template } from '../model/template.js'
import type { PluginChoice } from './contract.js'
import { loadPlugin } from './load.js'

const MAX_SCORE_PARTS = 4

export type ScoreRule = (template: Template, library: Library) => Score
export interface KeyRule {
  name: string
  keyOf(template: Template, library: Library): string
}

export async function loadScoreRule(choice: PluginChoice): Promise<ScoreRule> {
  const { name, plugin, options, view } = await loadPlugin(choice, 'score')
  return (template, library) => {
    let score: unknown
    try {
      score = plugin.score!(view(template.viewIn(library)), options)
    } catch (error) {
      throw threw(name, template, error)
    }
    if (isScore(score)) return score
    throw returned(
      name,
      template,
      score,
      `a finite number, or an array of 1 to ${MAX_SCORE_PARTS} of them`,
    )
  }
}

export async function loadKeyRule(choice: PluginChoice): Promise<KeyRule> {
  const { name, plugin, options, view } = await loadPlugin(choice, 'key')
  const keyOf: KeyRule['keyOf'] = (template, library) => {
    let key: unknown
    try {
      key = plugin.key!(view(template.viewIn(library)), options)
    } catch (error) {
      throw threw(name, template, error)
    }
    if (typeof key === 'string') return key
    throw returned(name, template, key, 'a string')
  }
  return { name, keyOf }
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

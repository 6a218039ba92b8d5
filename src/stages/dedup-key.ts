import * as z from 'zod/mini'
import { stage } from '../engine/run/stage.js'
import { builtInNames } from '../plugin/built-ins.js'
import type { KeyCounts } from '../report/key-counts.js'
import { Keys, loadKeyRules } from './dedup-key/keys.js'
import { defineStage } from './table/definition.js'
import { flag, listOf, plugin } from './table/option.js'

/** Gives each template its library, its key and its UMI (rules 3, 4, 14 and 15). Holds one batch. */
export const dedupKey = defineStage({
  name: 'dedup-key',
  summary: 'Give each template the key that its duplicates share.',
  example: 'sam-parse in.bam | annotate-5p | pair-group | dedup-key --key tag,name=CB --umi UB',
  options: {
    key: {
      schema: listOf(plugin),
      value: 'PLUGIN',
      isRepeatable: true,
      offers: builtInNames('key'),
      file: 'read',
      decidesResult: true,
      help: `refine the key with an arrow function, a file, a package, or ${builtInNames('key').join(', ')}`,
    },
    umi: {
      schema: z.optional(plugin),
      value: 'SOURCE',
      offers: ['RX', 'UB', 'name'],
      file: 'read',
      decidesResult: true,
      help: 'split sets into molecules, allowing for errors, by the UMI in a tag such as RX, in the name, or from a key plugin',
    },
    ignorePosition: {
      schema: flag,
      needs: ['key', 'umi'],
      decidesResult: true,
      help: 'leave the positions out of the key, as for one read a cell, gene and UMI',
    },
  },
  takes: ['template', 'keyed'],
  makes: 'keyed',
  uses: [],

  async build(settings, run) {
    const rules = await loadKeyRules(settings)
    const keying = stage(async ({ header, line }) => {
      const keys = await new Keys(rules, settings.ignorePosition, header).setup((message) =>
        run.warn(message),
      )
      return {
        templates(batch) {
          for (const template of batch.items) keys.assign(template)
          return [batch]
        },
        prepared(prepared) {
          keys.counts.add(prepared.keyCounts as KeyCounts)
          return [prepared]
        },
        finish(end) {
          const names = rules.keys.map(({ name, choice, isBuiltIn }) =>
            isBuiltIn && typeof choice === 'string' ? choice : name,
          )
          for (const warning of keys.counts.warnings(names, line !== undefined)) run.warn(warning)
          if (end) end.missingKey = keys.counts.missing || undefined
          return []
        },
      }
    })
    return {
      ...keying,
      needsMainThread: [...rules.keys, rules.umi].some((rule) => rule && !rule.isPure),
    }
  },
})

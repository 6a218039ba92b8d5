import * as z from 'zod/mini'
import type { PluginChoice } from '../model/plugin.js'
import { builtInNames } from '../plugin/built-ins.js'
import { keyRule, umiRule } from '../plugin/rules.js'
import { UsageError } from '../util/errors.js'
import { assignKeys } from './dedup-key/assign-keys.js'
import { defineStage } from './table/define-stage.js'
import { flag, listOf, pluginFor } from './table/option.js'
import { PLUGIN_OPTION } from './table/shared-options.js'

/** Under --umi, these built-ins have other defaults than under --key. */
const UMI_DEFAULTS = { umi: { missing: 'keep', bases: 'true' }, tag: { missing: 'keep' } }

/** Gives each template its library, its key and its UMI (rules 3, 4, 14 and 15). */
export const dedupKey = defineStage({
  name: 'dedup-key',
  summary: 'Give each template the key that its duplicates share.',
  example: 'sam-parse in.bam | annotate-5p | pair-group | dedup-key --key tag,name=CB --umi UB',
  options: {
    key: {
      schema: listOf(pluginFor<'key'>()),
      value: 'PLUGIN',
      isRepeatable: true,
      offers: builtInNames('key'),
      file: 'read',
      decidesResult: true,
      help: `templates are duplicates only if this gives them the same string: an arrow function, a file, a package, or ${builtInNames('key').join(', ')}`,
    },
    umi: {
      schema: z.optional(pluginFor<'key'>()),
      value: 'SOURCE',
      offers: ['RX', 'UB', 'name'],
      file: 'read',
      decidesResult: true,
      help: 'split sets into molecules by UMI, allowing for sequencing errors; SOURCE is a tag such as RX, the word "name" for a UMI in the read name, or a key plugin',
    },
    ignorePosition: {
      schema: flag,
      needs: ['key', 'umi', 'plugin'],
      decidesResult: true,
      help: 'ignore positions, and form sets by --key and --umi alone, as for single cells',
    },
    ...PLUGIN_OPTION,
  },
  takes: ['template', 'keyed'],
  makes: 'keyed',
  uses: [],
  runs: ['template'],

  async rules({ key, umi, plugin, ignorePosition }, loader) {
    const keys = (await loader.loadAll('key', key, plugin)).map(keyRule)
    if (umi !== undefined) {
      return { keys, umi: umiRule(await loader.load('key', asKeyPlugin(umi), UMI_DEFAULTS)) }
    }
    if (keys.length > 0 || !ignorePosition) return { keys, umi }
    throw new UsageError(
      '--ignore-position needs a key, and no --plugin has one',
      'Add --key or --umi.',
    )
  },

  steps: ({ ignorePosition }, rules, context) => [assignKeys(rules, ignorePosition, context)],
})

/** `--umi RX` and `--umi name` are short for the built-in `umi`, with any of its other options. */
function asKeyPlugin(source: PluginChoice): PluginChoice {
  if (typeof source !== 'string') return source
  return source
    .replace(/^name(?=,|$)/, 'umi,from=name')
    .replace(/^[A-Z][A-Z\d](#\d+)?(?=,|$)/i, 'umi,tag=$&')
}

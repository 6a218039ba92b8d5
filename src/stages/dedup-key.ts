import * as z from 'zod/mini'
import { MAX_TOLERANCE } from '../kernels/binding/wire-abi.js'
import type { PluginChoice } from '../model/plugin.js'
import { builtInNames } from '../plugin/built-ins.js'
import { keyRule, umiRule } from '../plugin/rules.js'
import { UsageError } from '../util/errors.js'
import { assignKeys } from './dedup-key/assign-keys.js'
import { defineStage } from './table/define-stage.js'
import { flag, manyPlugins, onePlugin, whole } from './table/option.js'
import { PLUGIN_OPTION } from './table/shared-options.js'

/** Under --umi, these built-ins have other defaults than under --key. */
const UMI_DEFAULTS = { umi: { missing: 'keep', bases: 'true' }, tag: { missing: 'keep' } }

/** Gives each template its library, its key and its UMI (rules 3, 4, 14, 15 and 19). */
export const dedupKey = defineStage({
  name: 'dedup-key',
  summary: 'Give each template the key that its duplicates share.',
  example: 'sam-parse in.bam | annotate-5p | pair-group | dedup-key --key tag,name=CB --umi UB',
  options: {
    key: {
      ...manyPlugins('key'),
      help: `templates are duplicates only if this gives them the same string: an arrow function, a file, a package, or ${builtInNames('key').join(', ')}`,
    },
    umi: {
      ...onePlugin('key'),
      value: 'SOURCE',
      offers: ['RX', 'UB', 'name'],
      help: 'split sets into molecules by UMI, allowing for sequencing errors; SOURCE is a tag such as RX, the word "name" for a UMI in the read name, or a key plugin',
    },
    ignorePosition: {
      schema: flag,
      needs: ['key', 'umi', 'plugin'],
      decidesResult: true,
      help: 'ignore positions, and form sets by --key and --umi alone, as for single cells',
    },
    fullLength: {
      schema: flag,
      decidesResult: true,
      help: 'key each single read by both its ends, on either strand, as for long or merged reads',
    },
    tolerance: {
      schema: z.optional(whole(0, MAX_TOLERANCE)),
      value: 'N',
      decidesResult: true,
      help: 'join sets whose positions differ by at most N bases, as for long reads or Hi-C',
      default: '0',
    },
    ...PLUGIN_OPTION,
  },
  takes: ['template', 'keyed'],
  makes: 'keyed',
  uses: [],
  runs: ['template'],

  async rules({ key, umi, plugin, ignorePosition, tolerance }, loader) {
    if (tolerance && ignorePosition) {
      throw new UsageError(
        '--tolerance compares positions, and --ignore-position leaves them out',
        'Give only one of the two.',
      )
    }
    const keys = (await loader.loadAll('key', key, plugin)).map(keyRule)
    if (tolerance && keys.some(({ isBuiltIn, name }) => isBuiltIn && name === 'both-ends')) {
      throw new UsageError(
        '--tolerance does not apply to the end that --key both-ends adds',
        'Use --full-length in place of that key.',
      )
    }
    if (umi !== undefined) {
      return { keys, umi: umiRule(await loader.load('key', asKeyPlugin(umi), UMI_DEFAULTS)) }
    }
    if (keys.length > 0 || !ignorePosition) return { keys, umi }
    throw new UsageError(
      '--ignore-position needs a key, and no --plugin has one',
      'Add --key or --umi.',
    )
  },

  steps: (settings, rules, context) => [assignKeys(rules, settings, context)],
})

/** `--umi RX` and `--umi name` are short for the built-in `umi`, with any of its other options. */
function asKeyPlugin(source: PluginChoice): PluginChoice {
  if (typeof source !== 'string') return source
  return source
    .replace(/^name(?=,|$)/, 'umi,from=name')
    .replace(/^[A-Z][A-Z\d](#\d+)?(?=,|$)/i, 'umi,tag=$&')
}

import type { Run } from '../engine/run/run.js'
import { type Stage, stage } from '../engine/run/stage.js'
import type { Library } from '../model/header.js'
import { PositionKey } from '../model/key.js'
import type { Template } from '../model/template.js'
import { builtInNames } from '../plugin/built-ins.js'
import { type KeyRule, loadKeyRule } from '../plugin/rules.js'
import { defineStage } from './table/definition.js'
import { listOf, plugin } from './table/option.js'

/** Gives each template its library and its key (rules 3 and 4). Holds one batch. */
export const dedupKey = defineStage({
  name: 'dedup-key',
  summary: 'Give each template the key that its duplicates share.',
  example: 'sam-parse in.bam | annotate-5p | pair-group | dedup-key --key tag,name=CB',
  options: {
    key: {
      schema: listOf(plugin),
      value: 'PLUGIN',
      isRepeatable: true,
      offers: builtInNames('key'),
      file: 'read',
      decidesResult: true,
      help: `refine the key with a file, a package, or ${builtInNames('key').join(', ')}`,
    },
  },
  takes: ['template', 'keyed'],
  makes: 'keyed',
  uses: [],
  async build({ key }, run) {
    const rules = []
    for (const choice of key) rules.push(await loadKeyRule(choice))
    return keying(rules, run)
  },
})

function keying(keyRules: readonly KeyRule[], run: Run): Stage {
  // For each plugin that was asked, whether it has given anything but an empty string.
  const hasAnswered: boolean[] = []

  return stage(({ header }) => ({
    templates(batch) {
      for (const template of batch.items) {
        const { reads, alignments } = template
        const { library } = alignments[0]?.readGroup ?? header.readGroup(undefined)
        const key = reads.length > 0 ? new PositionKey(reads, refinement(template, library)) : null
        template.assign(library, key)
      }
      return [batch]
    },
    finish() {
      for (const { name } of keyRules.filter((_, i) => hasAnswered[i] === false)) {
        run.warn(
          `the key plugin ${name} found nothing in any read, so it split no set. Do the reads have its tag?`,
        )
      }
      return []
    },
  }))

  /** Each plugin's string after a bar. Bars in them are escaped, so no two lists read alike. */
  function refinement(template: Template, library: Library): string {
    let text = ''
    for (let i = 0; i < keyRules.length; i++) {
      const key = keyRules[i].apply(template, library) ?? ''
      hasAnswered[i] ||= key !== ''
      text += `|${key.replace(/[|\\]/g, '\\$&')}`
    }
    return text
  }
}

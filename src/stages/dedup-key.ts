import type { Library } from '../model/header.js'
import { PositionKey } from '../model/key.js'
import type { Template } from '../model/template.js'
import type { KeyRule } from '../plugin/rules.js'
import type { Run } from './plumbing/run.js'
import { type Stage, stage } from './plumbing/stage.js'

/** Gives each template its library and its key (rules 3 and 4). Holds one batch. */
export function dedupKey(keyRules: readonly KeyRule[], run: Run): Stage {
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
      const key = keyRules[i].keyOf(template, library)
      hasAnswered[i] ||= key !== ''
      text += `|${key.replace(/[|\\]/g, '\\$&')}`
    }
    return text
  }
}

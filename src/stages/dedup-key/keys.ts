// Works out a template's library, key and UMI. This part of dedup-key can run on any thread.
import { isStrandB } from '../../../plugins/umi.js'
import type { Header, Library } from '../../model/header.js'
import { PositionKey } from '../../model/key.js'
import { type Umi, UNKNOWN_UMI } from '../../model/lines.js'
import type { PluginChoice } from '../../model/plugin.js'
import type { Template } from '../../model/template.js'
import { type KeyRule, loadKeyRule, loadUmiRule } from '../../plugin/rules.js'
import { KeyCounts } from '../../report/key-counts.js'

const BAR_OR_BACKSLASH = /[|\\]/

export interface KeySettings {
  key: PluginChoice[]
  umi?: PluginChoice
  ignorePosition: boolean
}

export interface KeyRules {
  keys: KeyRule[]
  umi: KeyRule | undefined
}

export async function loadKeyRules({ key, umi }: KeySettings): Promise<KeyRules> {
  const keys = []
  for (const choice of key) keys.push(await loadKeyRule(choice))
  return { keys, umi: umi === undefined ? undefined : await loadUmiRule(umi) }
}

export class Keys {
  counts: KeyCounts
  private readonly isDuplex: boolean

  constructor(
    private readonly rules: KeyRules,
    private readonly ignoresPosition: boolean,
    private readonly header: Header,
  ) {
    this.counts = new KeyCounts(rules.keys.length)
    this.isDuplex =
      rules.umi?.isBuiltIn === true && (rules.umi.options as { duplex?: boolean }).duplex === true
  }

  async setup(warn?: (message: string) => void): Promise<this> {
    for (const rule of [...this.rules.keys, this.rules.umi]) await rule?.setup(this.header, warn)
    return this
  }

  assign(template: Template): void {
    const { reads } = template
    const library = this.libraryOf(template)
    if (reads.length === 0) return template.assign(library, null, this.rules.umi && null)
    const refinement = this.rules.keys.length > 0 ? this.refinementOf(template, library) : ''
    const key =
      refinement === null ? null : new PositionKey(this.ignoresPosition ? [] : reads, refinement)
    template.assign(library, key, this.rules.umi && this.umiOf(template, library, this.rules.umi))
  }

  private libraryOf({ alignments }: Template): Library {
    const { counts } = this
    const { library, undeclared } = alignments[0]?.readGroup ?? this.header.readGroup(undefined)
    counts.templates++
    if (undeclared !== undefined) {
      counts.undeclared++
      counts.undeclaredId ??= undeclared
    }
    return library
  }

  /** Each plugin's string after a bar, or `null` if one exempts it. Bars are escaped, so no two lists read alike. */
  private refinementOf(template: Template, library: Library): string | null {
    const { counts } = this
    const { keys } = this.rules
    let text = ''
    let isMissing = false
    let isExempt = false
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i].apply(template, library)
      if (key === '') counts.empty[i]++
      if (key === null) counts.exempt[i]++
      else text += `|${BAR_OR_BACKSLASH.test(key) ? key.replace(/[|\\]/g, '\\$&') : key}`
      isMissing ||= !key
      isExempt ||= key === null
    }
    counts.asked++
    if (isMissing) counts.missing++
    return isExempt ? null : text
  }

  private umiOf(template: Template, library: Library, rule: KeyRule): Umi | null {
    const text = rule.apply(template, library)
    if (text === null) return null
    const hasStrand = this.isDuplex && text !== UNKNOWN_UMI
    return { text, strand: hasStrand ? (isStrandB(template.reads) ? 'B' : 'A') : undefined }
  }
}

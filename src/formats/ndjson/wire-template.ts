import type { Alignment, ReadAlignment } from '../../model/alignment.js'
import { type Library, UNKNOWN_LIBRARY } from '../../model/header.js'
import { type DedupKey, PositionKey, TextKey } from '../../model/key.js'
import type { PluginTemplate, TemplateLine } from '../../model/lines.js'
import { readsOf, type Template } from '../../model/template.js'
import type { Start } from '../message.js'
import { JsonLine } from './json.js'
import { WireAlignment } from './wire-alignment.js'

/** A template with all its records, as a line. One that is only passed on is never parsed. */
export class WireTemplate implements Template {
  private knownAlignments: readonly Alignment[] | undefined
  private knownReads: readonly ReadAlignment[] | undefined

  constructor(
    readonly json: JsonLine<TemplateLine>,
    private readonly start: Start,
    private readonly lineNumber?: number,
  ) {}

  static fromText(text: string, start: Start): WireTemplate {
    return new WireTemplate(new JsonLine<TemplateLine>(undefined, text), start)
  }

  get qname(): string {
    return this.json.value.qname
  }

  get alignments(): readonly Alignment[] {
    return (this.knownAlignments ??= this.json.value.alignments.map((line) => {
      return new WireAlignment(new JsonLine(line, undefined), this.start, this.lineNumber)
    }))
  }

  get reads(): readonly ReadAlignment[] {
    return (this.knownReads ??= readsOf(this.alignments))
  }

  get library(): Library {
    return this.start.header.library(this.json.value.library ?? UNKNOWN_LIBRARY)
  }

  get key(): DedupKey | null {
    const { dedupKey, endKeys } = this.json.value
    if (typeof dedupKey !== 'string' || this.reads.length === 0) return null
    return new TextKey(dedupKey, endKeys ?? new PositionKey(this.reads, '').endTexts)
  }

  /** With the fields that we do not know, for plugins that do. */
  viewIn(library: Library): PluginTemplate {
    return { ...this.json.value, library: library.name, reads: this.reads.map((read) => read.view) }
  }

  assign(library: Library, key: DedupKey | null): void {
    this.json.set({
      library: library.name,
      dedupKey: key?.text ?? null,
      endKeys: key?.endTexts ?? [],
    })
  }
}

/** Only a replay has templates of another kind, and those are never written out. */
export function lineOf(template: Template): JsonLine<TemplateLine> {
  return (template as WireTemplate).json
}

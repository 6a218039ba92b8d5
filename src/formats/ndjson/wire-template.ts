import type { LineSink, ReadAlignment } from '../../model/alignment.js'
import { type Library, UNKNOWN_LIBRARY } from '../../model/header.js'
import { type DedupKey, PositionKey, TextKey } from '../../model/key.js'
import type { PluginTemplate, TemplateLine } from '../../model/lines.js'
import { readsOf, type Template, TemplateView } from '../../model/template.js'
import { Row, WireRow } from '../abi.js'
import { closeWith, writeFields } from './json.js'
import type { WireAlignment, WirePage } from './wire-alignment.js'

/** What follows `alignments` in a template line, unknown fields too. */
export type TemplateFields = Omit<TemplateLine, 'type' | 'qname' | 'alignments'>

const NO_FIELDS = {}
const KEY_FIELDS = new Set(['library', 'dedupKey', 'endKeys'])

/** A template that came as a line, with all its records. */
export class WireTemplate implements Template {
  readonly reads: readonly ReadAlignment[]
  private knownLibrary: Library | undefined = undefined
  /** Fields that a stage has set. */
  private changes: TemplateFields = NO_FIELDS

  constructor(
    private readonly page: WirePage,
    private readonly row: number,
    readonly alignments: readonly WireAlignment[],
    /** As the line came. */
    readonly fields: TemplateFields,
  ) {
    this.reads = readsOf(alignments)
  }

  get qname(): string {
    return this.page.text(this.row, WireRow.Qname)
  }

  get library(): Library {
    return (this.knownLibrary ??= this.page.source.header.library(
      this.fields.library ?? UNKNOWN_LIBRARY,
    ))
  }

  get key(): DedupKey | null {
    const { dedupKey, endKeys } = 'dedupKey' in this.changes ? this.changes : this.fields
    if (typeof dedupKey !== 'string' || this.reads.length === 0) return null
    return new TextKey(dedupKey, endKeys ?? new PositionKey(this.reads, '').endTexts)
  }

  /** With the fields that we do not know, for plugins that do. */
  viewIn(library: Library): PluginTemplate {
    const view = new TemplateView(this, library)
    for (const name in this.fields)
      if (!KEY_FIELDS.has(name)) return { ...this.fields, ...view.toJSON() }
    return view
  }

  assign(library: Library, key: DedupKey | null): void {
    this.knownLibrary = library
    this.set({ library: library.name, dedupKey: key?.text ?? null, endKeys: key?.endTexts ?? [] })
  }

  /** `undefined` removes a field. */
  set(fields: TemplateFields): void {
    this.changes = this.changes === NO_FIELDS ? fields : { ...this.changes, ...fields }
  }

  /** Appends the line, without a newline. */
  writeLine(out: LineSink): void {
    const { page, row, fields, changes } = this
    const start = page.word(row + Row.Start)
    for (const name in changes) {
      if (!(name in fields)) continue
      out.append(page.range(start, start + page.word(row + WireRow.FieldsAt)))
      return void out.appendText(closeWith({ ...fields, ...changes }))
    }
    writeFields(out.append(page.range(start, start + page.word(row + Row.Size) - 1)), changes)
    out.appendText('}')
  }
}

/** Only a replay has templates of another kind, and those are never written out. */
export function asWire(template: Template): WireTemplate {
  return template as WireTemplate
}

import { Row, TemplateRow, WireRow, WireTrait } from '../../kernels/binding/abi.js'
import type { ReadAlignment } from '../../model/alignment.js'
import { type Library, UNKNOWN_LIBRARY } from '../../model/header.js'
import { type DedupKey, PositionKey } from '../../model/key.js'
import type { OtherFields, Score, TemplateLine, Umi } from '../../model/lines.js'
import { readsOf, type Template } from '../../model/template.js'
import { closeWith, needsNoEscape, omit, writeValue } from '../../util/json.js'
import type { LineSink } from '../../util/text-sink.js'
import { parseLine } from './general-reader.js'
import type { WireAlignment, WirePage } from './wire-alignment.js'
import { WireKey } from './wire-key.js'

/** What follows `alignments` in a template line, unknown fields too. */
type Fields = Omit<TemplateLine, 'type' | 'qname' | 'alignments'>

const KEY_FIELDS = ['library', 'dedupKey', 'endKeys', 'umi', 'umiStrand']
const NO_VERDICT = { duplicate: undefined, setSize: undefined, duplicateOf: undefined }

/** A template that came as a line, with all its records. */
export class WireTemplate implements Template {
  readonly reads: readonly ReadAlignment[]
  private readonly start: number
  private readonly traits: number
  private parsed: Fields | undefined = undefined
  private knownLibrary: Library | undefined = undefined
  private newKey: PositionKey | null | undefined = undefined
  private newUmi: Umi | null | undefined = undefined

  constructor(
    private readonly page: WirePage,
    private readonly row: number,
    readonly alignments: readonly WireAlignment[],
  ) {
    this.reads = readsOf(alignments)
    this.start = this.word(Row.Start)
    this.traits = this.word(WireRow.Traits)
  }

  /** The scan checks the fields after `alignments` only if they are flat. */
  get isValid(): boolean {
    if (!(this.traits & WireTrait.OtherFields)) return true
    const fields = this.fields as object | undefined
    return fields !== undefined && !['type', 'qname', 'alignments'].some((name) => name in fields)
  }

  /** Whether it came with the three fields of dedup-key, all well formed, and with no others. */
  get isJustKeyed(): boolean {
    return (this.traits & WireTrait.JustKeyed) !== 0
  }

  /** As the line came. Only a valid template has them. */
  get fields(): Fields {
    if (this.isBare) return {}
    if (this.parsed) return this.parsed
    const text = this.text(this.word(TemplateRow.FieldsAt), this.word(Row.Size))
    if (text.startsWith(',"')) this.parsed = parseLine(`{${text.slice(1)}`) as Fields | undefined
    return this.parsed!
  }

  get qname(): string {
    return this.page.text(this.row, WireRow.Qname)
  }

  get library(): Library {
    if (this.knownLibrary) return this.knownLibrary
    const name = this.isJustKeyed
      ? this.page.text(this.row, TemplateRow.Library)
      : this.fields.library
    return (this.knownLibrary = this.page.source.header.library(name ?? UNKNOWN_LIBRARY))
  }

  get key(): DedupKey | null {
    if (this.newKey !== undefined || this.reads.length === 0) return this.newKey ?? null
    if (this.isJustKeyed) {
      const places = []
      for (let i = 0; i < 2 + 2 * this.word(TemplateRow.EndCount); i++) {
        places.push(this.start + this.word(TemplateRow.Keys + 4 * i))
      }
      return new WireKey(this.page, places)
    }
    const { dedupKey, endKeys = new PositionKey(this.reads, '').endTexts } = this.fields
    return typeof dedupKey === 'string' ? WireKey.of(dedupKey, endKeys) : null
  }

  get otherFields(): OtherFields | undefined {
    if (this.isBare || this.isJustKeyed) return undefined
    return omit(this.fields, KEY_FIELDS)
  }

  get umi(): Umi | null | undefined {
    if (this.newUmi !== undefined || this.isBare || this.isJustKeyed) return this.newUmi
    const { umi, umiStrand } = this.fields
    if (umi === undefined || umi === null) return umi
    return { text: String(umi), strand: umiStrand ?? undefined }
  }

  get hasScore(): boolean {
    return !this.isBare && !this.isJustKeyed && this.fields.score !== undefined
  }

  assign(library: Library, key: PositionKey | null, umi?: Umi | null): void {
    this.newUmi = umi
    this.knownLibrary = library
    this.newKey = key
  }

  /** Appends the line, without a newline. Given a score, it leaves out any earlier verdict. */
  writeLine(out: LineSink, score?: Score | null): void {
    const { page, start, newKey, newUmi } = this
    const canAppend = newKey === undefined ? score === undefined || this.isJustKeyed : this.isBare
    if (!canAppend) {
      out.append(page.range(start, start + this.word(TemplateRow.FieldsAt)))
      const keyFields = newKey === undefined ? {} : keyFieldsOf(this.library, newKey)
      return void out.appendText(
        closeWith({
          ...this.fields,
          ...keyFields,
          ...(newUmi !== undefined && { umi: newUmi?.text ?? null, umiStrand: newUmi?.strand }),
          ...(score !== undefined && { score, ...NO_VERDICT }),
        }),
      )
    }
    out.append(page.range(start, start + this.word(Row.Size) - 1))
    if (newKey !== undefined) writeKeyFields(out, this.library, newKey)
    if (newUmi !== undefined) writeValue(out.appendText(',"umi":'), newUmi?.text ?? null)
    if (newUmi?.strand) writeValue(out.appendText(',"umiStrand":'), newUmi.strand)
    if (score !== undefined) writeValue(out.appendText(',"score":'), score)
    out.appendText('}')
  }

  /** Whether nothing follows its alignments. */
  private get isBare(): boolean {
    return (
      !(this.traits & WireTrait.OtherFields) &&
      this.word(TemplateRow.FieldsAt) + 1 === this.word(Row.Size)
    )
  }

  private word(field: number): number {
    return this.page.word(this.row + field)
  }

  private text(from: number, to: number): string {
    return this.page.bytes.toString('latin1', this.start + from, this.start + to)
  }
}

function keyFieldsOf({ name }: Library, key: DedupKey | null): Fields {
  return { library: name, dedupKey: key?.text ?? null, endKeys: key?.endTexts ?? [] }
}

/** Spells the key straight into the line where it can, since strings would be most of dedup-key's work. */
function writeKeyFields(out: LineSink, library: Library, key: PositionKey | null): void {
  if (!key?.everyText(needsNoEscape)) {
    return void out.appendText(closeWith(keyFieldsOf(library, key)).slice(0, -1))
  }
  writeValue(out.appendText(',"library":'), library.name)
  key.spell(out.appendText(',"dedupKey":"'))
  key.spellEnd(out.appendText('","endKeys":["'), 0)
  if (key.endCount > 1) key.spellEnd(out.appendText('","'), 1)
  out.appendText('"]')
}

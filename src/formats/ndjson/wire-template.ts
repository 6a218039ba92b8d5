import type { ChunkWriter } from '../../io/chunk-writer.js'
import { ScanRow } from '../../kernels/binding/abi.js'
import { KeyEnd, TemplateField, WireRow, WireTemplateRow } from '../../kernels/binding/wire-abi.js'
import { isPrimary, isSecondaryOrSupplementary, type ReadAlignment } from '../../model/alignment.js'
import type { Edit } from '../../model/edit.js'
import { type Library, type ReadGroup, UNKNOWN_LIBRARY } from '../../model/header.js'
import { DedupKey, type End } from '../../model/key.js'
import { isNoUmi, type OtherFields, type Score, type Umi } from '../../model/lines.js'
import { readsOf, type Segment, segmentOf, type Template } from '../../model/template.js'
import type { WireAlignment } from './wire-alignment.js'
import type { WirePage } from './wire-page.js'
import { writeKey } from './write-key.js'

/** In the order of TemplateField. */
const FIELD_NAMES =
  'library dedupKey endKeys tolerance umi umiStrand score duplicate setSize duplicateOf'.split(' ')

/**
 * The fields that are not in `otherFields`, because plugins get them in another way or not at all.
 */
const OWN_FIELDS = ['type', 'qname', 'alignments', ...FIELD_NAMES.slice(0, TemplateField.Score)]

const QUOTE = 0x22
const START_OF_TRUE = 0x74
const START_OF_FALSE = 0x66

/** A template read from an NDJSON line, with all its records. */
export class WireTemplate implements Template {
  readonly primaries: readonly WireAlignment[]
  readonly reads: readonly ReadAlignment[]
  private others: OtherFields | undefined = undefined
  private knownLibrary: Library | undefined = undefined
  private newStrand: Umi['strand'] = undefined
  private parsedKey: DedupKey | null = null
  private newKey: DedupKey | null | undefined = undefined
  private newUmi: Umi | null | undefined = undefined

  constructor(
    private readonly page: WirePage,
    private readonly row: number,
    readonly alignments: readonly WireAlignment[],
  ) {
    this.primaries = alignments.every(hasPrimaryFlag)
      ? alignments
      : alignments.filter(hasPrimaryFlag)
    this.reads = readsOf(this.primaries)
  }

  get lineNumber(): number | undefined {
    return this.page.lineNumber(this.row)
  }

  /** The offset of the template's line in the page. */
  get start(): number {
    return this.page.word(this.row + ScanRow.Start)
  }

  /** Whether the line came with a dedupKey. */
  get isKeyed(): boolean {
    return this.has(TemplateField.DedupKey)
  }

  get qname(): string {
    return this.page.string(this.row, WireRow.Qname)
  }

  get index(): number {
    return this.alignments[0]?.index ?? 0
  }

  get readGroup(): ReadGroup {
    return this.alignments[0]?.readGroup ?? this.page.source.header.readGroup(undefined)
  }

  get library(): Library {
    return (this.knownLibrary ??= this.readLibrary())
  }

  get key(): DedupKey | null {
    if (this.newKey !== undefined || this.reads.length === 0) return this.newKey ?? null
    return (this.parsedKey ??= this.isString(TemplateField.DedupKey) ? this.readKey() : null)
  }

  get umi(): Umi | null | undefined {
    if (this.newUmi !== undefined || !this.has(TemplateField.Umi)) return this.newUmi
    const text = this.text(TemplateField.Umi)
    return text === undefined || isNoUmi(text) ? null : { text, strand: this.umiStrand }
  }

  get umiStrand(): Umi['strand'] {
    if (this.newUmi !== undefined) return this.newStrand
    return this.text(TemplateField.UmiStrand) as Umi['strand']
  }

  /** The line's `duplicate` field, or `undefined` if that is missing or not a boolean. */
  get duplicate(): boolean | undefined {
    const first =
      this.has(TemplateField.Duplicate) &&
      this.page.bytes[this.page.startOf(this.row, spanOf(TemplateField.Duplicate))]
    return first === START_OF_TRUE ? true : first === START_OF_FALSE ? false : undefined
  }

  get hasScore(): boolean {
    return this.has(TemplateField.Score)
  }

  get otherFields(): OtherFields | undefined {
    return (this.others ??= this.page.otherFields(this.row, OWN_FIELDS))
  }

  assign(library: Library, key: DedupKey | null, umi?: Umi | null, umiStrand = umi?.strand): void {
    this.knownLibrary = library
    this.newKey = key
    this.newUmi = umi
    this.newStrand = umiStrand
  }

  changeOtherRecords(segment: Segment, edit: Edit): void {
    for (const record of this.alignments) {
      const { flag } = record
      if (isSecondaryOrSupplementary(flag) && segmentOf(flag) === segment) record.change(edit)
    }
  }

  /**
   * Appends the line with its records' edits, and without a newline. At least one record must stay.
   * If `score` is given, the line's old score, duplicate,
   * setSize and duplicateOf fields are left out.
   */
  writeLine(out: ChunkWriter, score?: Score | null): void {
    const { page, row, newKey, newUmi } = this
    let from = this.start
    let isFirst = true
    for (const record of this.alignments) {
      const isOmitted = record.edit?.omit
      // An omitted record takes a comma with it: the one before it, or if it is the first the one after.
      if (record.edit) {
        out.append(page.range(from, record.start - (isOmitted && !isFirst ? 1 : 0)))
        from = record.stop + (isOmitted && isFirst ? 1 : 0)
        if (!isOmitted) record.writeLine(out)
      }
      isFirst &&= isOmitted === true
    }
    for (const field of this.staleFields(score !== undefined)) {
      const keyLength = `,"${FIELD_NAMES[field]}":`.length
      out.append(page.range(from, page.startOf(row, spanOf(field)) - keyLength))
      from = page.endOf(row, spanOf(field))
    }
    out.append(page.range(from, this.end - 1))
    if (newKey !== undefined) {
      out.appendText(',"library":').appendJson(this.library.name)
      writeKey(out.appendText(',"dedupKey":'), newKey)
      if (newKey?.tolerance) out.appendText(',"tolerance":').appendJson(newKey.tolerance)
    }
    if (newUmi !== undefined) out.appendText(',"umi":').appendJson(newUmi && newUmi.text)
    if (this.newStrand) out.appendText(',"umiStrand":').appendJson(this.newStrand)
    if (score !== undefined) out.appendText(',"score":').appendJson(score)
    out.appendText('}')
  }

  /** Builds the key from the ends that the kernel has found, or else parses it. */
  private readKey(): DedupKey {
    const { page, row } = this
    const ends: End[] = []
    while (ends.length < this.int(WireTemplateRow.EndCount)) ends.push(this.readEnd(ends.length))
    const stop = page.endOf(row, spanOf(TemplateField.DedupKey)) - 1
    const suffixAt = stop - this.int(WireTemplateRow.SuffixLength)
    const key =
      ends.length > 0
        ? new DedupKey(ends, suffixAt < stop ? page.bytes.toString('latin1', suffixAt, stop) : '')
        : this.parseKey()
    key.tolerance = Number(this.text(TemplateField.Tolerance) ?? 0)
    return key
  }

  private readEnd(i: number): End {
    const { keyReferences } = this.page.source
    const at = WireTemplateRow.Ends + i * KeyEnd.Bytes
    const low = this.int(at + KeyEnd.Reference)
    const high = this.int(at + KeyEnd.Reference + 4)
    const position = this.int(at + KeyEnd.Position)
    const reference =
      keyReferences.find(low, high) ??
      keyReferences.learn(low, high, this.parseKey().ends[i].reference)
    return { reference, fivePrime: Math.abs(position), strand: position < 0 ? '-' : '+' }
  }

  /** A line that lacks `endKeys` gets the ends of its reads for them. */
  private parseKey(): DedupKey {
    const endKeys = this.page.value(this.row, spanOf(TemplateField.EndKeys)) as string[] | undefined
    const endTexts = Array.isArray(endKeys) ? endKeys : DedupKey.of(this.reads, '').endTexts
    return DedupKey.parse(this.text(TemplateField.DedupKey)!, endTexts)
  }

  private readLibrary(): Library {
    const { libraries } = this.page.source
    const low = this.int(WireTemplateRow.Library)
    const high = this.int(WireTemplateRow.Library + 4)
    return (
      libraries.find(low, high) ??
      libraries.learn(low, high, this.libraryNamed(this.text(TemplateField.Library)))
    )
  }

  private libraryNamed(name = UNKNOWN_LIBRARY): Library {
    const { header, otherLibraries } = this.page.source
    const library = header.library(name) ?? otherLibraries.get(name)
    if (library) return library
    otherLibraries.set(name, { id: header.libraries.length + otherLibraries.size, name })
    return otherLibraries.get(name)!
  }

  /** The fields of the input line that must be replaced or removed, in their order in the line. */
  private staleFields(isScored: boolean): TemplateField[] {
    const stale = []
    for (let field = TemplateField.Library; field < TemplateField.Count; field++) {
      const fresh = field < TemplateField.Umi ? this.newKey : this.newUmi
      const isReplaced = field < TemplateField.Score ? fresh !== undefined : isScored
      if (isReplaced && this.has(field)) stale.push(field)
    }
    if (stale.length < 2) return stale
    const startOf = (field: TemplateField): number => this.page.startOf(this.row, spanOf(field))
    return stale.sort((a, b) => startOf(a) - startOf(b))
  }

  private get end(): number {
    return this.start + this.page.word(this.row + ScanRow.Size)
  }

  private int(field: number): number {
    return this.page.view.getInt32(this.row + field, true)
  }

  private has(field: TemplateField): boolean {
    return this.page.has(this.row, spanOf(field))
  }

  private isString(field: TemplateField): boolean {
    return this.has(field) && this.page.bytes[this.page.startOf(this.row, spanOf(field))] === QUOTE
  }

  /** A field as text. A number gives its digits, and null gives `undefined`. */
  private text(field: TemplateField): string | undefined {
    if (this.isString(field)) return this.page.string(this.row, spanOf(field))
    return (this.page.value(this.row, spanOf(field)) as number | null | undefined)?.toString()
  }
}

function spanOf(field: TemplateField): number {
  return WireTemplateRow.Fields + 8 * field
}

function hasPrimaryFlag({ flag }: WireAlignment): boolean {
  return isPrimary(flag)
}

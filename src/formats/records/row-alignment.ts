import { HIGH_QUALITY, ScanRow } from '../../kernels/binding/abi.js'
import { type Alignment, sumOfQualities, totalQualityOf } from '../../model/alignment.js'
import {
  combineEdits,
  type Edit,
  flagAfter,
  type TagChanges,
  withChanges,
} from '../../model/edit.js'
import type { Header, ReadGroup } from '../../model/header.js'
import type { AlignmentLine, Annotation, OtherFields, Pixel, Strand } from '../../model/lines.js'
import type { Fingerprint } from '../../util/fingerprint.js'
import { Page } from '../../util/page.js'
import { parseTagTypes } from '../sam/tags.js'
import type { HashCache } from './hash-cache.js'

/** What all the records of one input share. */
export interface RowSource {
  header: Header
  readGroups: HashCache<ReadGroup>
  referenceNames: HashCache<string>
}

/** Raw records and their rows. */
export class RowPage<Source extends RowSource = RowSource> extends Page {
  constructor(
    bytes: Buffer,
    readonly source: Source,
  ) {
    super(bytes)
  }
}

/**
 * Copies a record out of its batch, so that it can be kept after the batch's buffer is released.
 * The copy is a Latin-1 string, with one character for each byte.
 */
export interface Packer {
  pack(record: Alignment): string
  unpack(packed: string): Alignment
}

/** A packed record is its index, its row and its raw bytes. */
export const PACKED_ROW_AT = 8

let scratch = Page.allocate(4096)

export function packedSize(page: Page, row: number, rowBytes: number): number {
  return PACKED_ROW_AT + rowBytes + page.word(row + ScanRow.Size)
}

/** Copies a record to `at` in `to`. Its row then gives the start of its bytes in `to`. */
export function packRecord(
  page: Page,
  row: number,
  rowBytes: number,
  index: number,
  to: Page,
  at: number,
): void {
  const start = page.word(row + ScanRow.Start)
  const recordAt = at + PACKED_ROW_AT + rowBytes
  to.view.setFloat64(at, index, true)
  to.bytes.set(page.range(row, row + rowBytes), at + PACKED_ROW_AT)
  to.view.setUint32(at + PACKED_ROW_AT + ScanRow.Start, recordAt, true)
  to.bytes.set(page.range(start, start + page.word(row + ScanRow.Size)), recordAt)
}

/** A record of any format: its raw bytes, and the row that a kernel wrote for it. */
export abstract class RowAlignment<Where extends RowPage = RowPage> implements Alignment {
  flag: number
  end: number | null = null
  fivePrime: number | null = null
  strand: Strand = '+'
  totalQuality = -1
  edit: Edit | undefined = undefined
  private tagTypes: ReadonlyMap<string, string> | undefined = undefined

  abstract readonly qname: string
  abstract readonly templateName: string
  abstract readonly otherFields: OtherFields | undefined
  abstract readonly rname: string
  abstract readonly cigar: string
  abstract readonly rnext: string
  abstract readonly pnext: number
  abstract readonly tlen: number
  /** These three are as they were read, before any edit. */
  protected abstract readonly ownSeq: string
  protected abstract readonly ownQual: string
  protected abstract readonly ownHighQualitySum: number

  constructor(
    protected readonly page: Where,
    protected readonly row: number,
    readonly index: number,
  ) {
    this.flag = page.view.getUint16(row + ScanRow.Flag, true)
  }

  abstract toLine(): AlignmentLine
  protected abstract readGroupId(): unknown
  /** The tags as they were read. If `only` is given, tags of other names may be left out. */
  protected abstract ownTags(only?: string): AlignmentLine['tags']

  /** `start` and `stop` are the offsets of the record's raw bytes in the page. */
  get start(): number {
    return this.word(ScanRow.Start)
  }

  get stop(): number {
    return this.start + this.word(ScanRow.Size)
  }

  get reference(): string {
    const { header, referenceNames } = this.page.source
    const low = this.int(ScanRow.Reference)
    const high = this.int(ScanRow.Reference + 4)
    return (
      referenceNames.find(low, high) ??
      referenceNames.learn(low, high, header.aliases.get(this.rname)?.name ?? this.rname)
    )
  }

  get tags(): AlignmentLine['tags'] {
    return this.tagsNamed(undefined)
  }

  tagsNamed(name: string | undefined): AlignmentLine['tags'] {
    return this.edit?.tags ? withChanges(this.ownTags(name), this.edit.tags) : this.ownTags(name)
  }

  get seq(): string {
    return this.edit?.seq ?? this.ownSeq
  }

  get qual(): string {
    return this.edit?.qual ?? this.ownQual
  }

  get pixel(): Pixel | undefined {
    const tile = this.int(ScanRow.Tile)
    const x = this.int(ScanRow.X)
    const y = this.int(ScanRow.Y)
    if ((tile | x | y) < 0) return undefined
    return { tile, x, y, hasUmi: this.page.bytes[this.row + ScanRow.HasUmi] === 1 }
  }

  get pos(): number {
    return this.int(ScanRow.Pos)
  }

  get mapq(): number {
    return this.page.bytes[this.row + ScanRow.Mapq]
  }

  get isPlaced(): boolean {
    return this.page.bytes[this.row + ScanRow.IsPlaced] === 1
  }

  get leadingClip(): number {
    return this.word(ScanRow.LeadingClip)
  }

  get referenceLength(): number {
    return this.word(ScanRow.ReferenceLength)
  }

  get trailingClip(): number {
    return this.word(ScanRow.TrailingClip)
  }

  get qualitySum(): number {
    const qual = this.edit?.qual
    return qual === undefined ? this.word(ScanRow.QualitySum) : sumOfQualities(qual, 0)
  }

  get highQualitySum(): number {
    const qual = this.edit?.qual
    return qual === undefined ? this.ownHighQualitySum : sumOfQualities(qual, HIGH_QUALITY)
  }

  get readGroup(): ReadGroup {
    const { header, readGroups } = this.page.source
    const low = this.int(ScanRow.ReadGroup)
    const high = this.int(ScanRow.ReadGroup + 4)
    return (
      readGroups.find(low, high) ??
      readGroups.learn(low, high, header.readGroup(this.readGroupId()))
    )
  }

  annotate({ end, fivePrime, strand, totalQuality }: Annotation): void {
    this.end = end
    this.fivePrime = fivePrime
    this.strand = strand
    this.totalQuality = totalQuality
  }

  change(edit: Edit): void {
    this.edit = combineEdits(this.edit, edit)
    this.flag = flagAfter(edit, this.flag)
    if (edit.qual !== undefined && this.totalQuality >= 0) this.totalQuality = totalQualityOf(this)
    this.tagTypes = undefined
  }

  changeTags(tags: TagChanges): void {
    this.change({ tags })
  }

  tagType(name: string): string | undefined {
    return (this.tagTypes ??= parseTagTypes(this.toLine().tagTypes ?? '')).get(name)
  }

  hashMatePositions(name: Fingerprint): void {
    name.add(this.int(ScanRow.Mates))
  }

  hashName(name: Fingerprint): void {
    name.set(this.int(ScanRow.Name), this.int(ScanRow.Name + 4), this.int(ScanRow.Name + 8))
  }

  get bytes(): Buffer {
    return this.page.bytes.subarray(this.start, this.stop)
  }

  /** The raw bytes without the last `cut` of them. Faster than `bytes`, but not a Buffer. */
  protected range(cut = 0): Uint8Array {
    return this.page.range(this.start, this.stop - cut)
  }

  /** A copy of the record and its row of `rowBytes`, without its edit. See `packRecord`. */
  pack(rowBytes: number): string {
    const size = packedSize(this.page, this.row, rowBytes)
    if (size > scratch.bytes.length) scratch = Page.allocate(size)
    packRecord(this.page, this.row, rowBytes, this.index, scratch, 0)
    return scratch.bytes.toString('latin1', 0, size)
  }

  protected int(field: number): number {
    return this.page.view.getInt32(this.row + field, true)
  }

  protected word(field: number): number {
    return this.page.word(this.row + field)
  }
}

/**
 * Reads a double, in which NaN stands for null. Small numbers come back as integers, which V8 does
 * not box.
 */
export function numberAt({ view }: Page, at: number): number | null {
  const value = view.getFloat64(at, true)
  if (Number.isNaN(value)) return null
  return value === (value | 0) ? value | 0 : value
}

// Decodes single fields of a checked SAM line straight from its bytes, for rules that read only a few.
// bam-alignment.ts does the same for BAM. ../sam/fields.ts converts a whole line, for NDJSON.
import type { ByteRange } from '../../io/read-ranges.js'
import { ScanRow, TagType } from '../../kernels/binding/abi.js'
import type { TagValue } from '../../model/lines.js'
import { decodeRange } from '../../util/text.js'
import { addTag, addTagLazily, hasOtherName, LARGE_ARRAY_BYTES, type Tags } from '../sam/add-tag.js'
import { parseValue } from '../sam/tags.js'
import { ScannedAlignment } from './scanned-alignment.js'

const TAB = 0x09
const STAR = 0x2a
const PLUS = 0x2b
const MINUS = 0x2d
const ZERO = 0x30

/** The fields from CIGAR on. The scan records where that starts. */
const enum SamColumn {
  Cigar,
  Rnext,
  Pnext,
  Tlen,
  Seq,
}

export class SamAlignment extends ScannedAlignment {
  get qname(): string {
    return this.textAt(this.start)
  }

  get rname(): string {
    const { bytes } = this.page
    return this.textAt(nextTab(bytes, nextTab(bytes, this.start) + 1) + 1)
  }

  get cigar(): string {
    return this.textAt(this.startOf(SamColumn.Cigar))
  }

  get rnext(): string {
    return this.textAt(this.startOf(SamColumn.Rnext))
  }

  get pnext(): number {
    return Number(this.textAt(this.startOf(SamColumn.Pnext)))
  }

  get tlen(): number {
    return Number(this.textAt(this.startOf(SamColumn.Tlen)))
  }

  protected get ownSeq(): string {
    const seq = this.startOf(SamColumn.Seq)
    return this.page.bytes.toString('latin1', seq, this.page.bytes.indexOf(TAB, seq))
  }

  protected get ownQual(): string {
    const { start, end } = this.qualRange()
    return this.page.bytes.toString('latin1', start, end)
  }

  protected ownTags(only?: string): Tags {
    const { stop } = this
    const { bytes } = this.page
    const tags: Tags = {}
    for (let at = this.qualRange().end; at < stop;) {
      const tag = at + 1
      const type: TagType = bytes[tag + 3]
      const value = tag + 5
      at = value
      while (at < stop && bytes[at] !== TAB) at++
      if (hasOtherName(bytes, tag, only)) continue
      if (type === TagType.Array) addArray(tags, bytes, tag, bytes.toString('latin1', value, at))
      else addTag(tags, bytes, tag, scalarIn(bytes, type, value, at))
    }
    return tags
  }

  private startOf(column: SamColumn): number {
    let at = this.start + this.word(ScanRow.CigarOffset)
    for (let skipped = 0; skipped < column; skipped++) at = nextTab(this.page.bytes, at) + 1
    return at
  }

  private textAt(start: number): string {
    return decodeRange(this.page.bytes, start, nextTab(this.page.bytes, start))
  }

  /** QUAL is a star, or as long as SEQ. */
  private qualRange(): ByteRange {
    const { bytes } = this.page
    const seq = this.startOf(SamColumn.Seq)
    const start = bytes.indexOf(TAB, seq) + 1
    const isStar = bytes[start] === STAR && (start + 1 === this.stop || bytes[start + 1] === TAB)
    return { start, end: start + (isStar ? 1 : start - 1 - seq) }
  }
}

function scalarIn(bytes: Buffer, type: TagType, start: number, end: number): TagValue {
  if (type === TagType.Int32) return integerAt(bytes, start, end)
  const text = decodeRange(bytes, start, end)
  return type === TagType.Float ? parseValue('f', text) : text
}

function nextTab(bytes: Buffer, at: number): number {
  while (bytes[at] !== TAB) at++
  return at
}

/** Reads an integer of a checked line, up to `end` or the separator that follows it. */
export function integerAt(bytes: Buffer, start: number, end = bytes.length): number {
  const sign = bytes[start]
  let value = 0
  for (
    let at = sign === MINUS || sign === PLUS ? start + 1 : start;
    at < end && bytes[at] >= ZERO;
    at++
  ) {
    value = 10 * value + (bytes[at] - ZERO)
  }
  return sign === MINUS ? 0 - value : value
}

/** `text` starts with the type of the items. */
function addArray(tags: Tags, bytes: Buffer, tag: number, text: string): void {
  const decode = (): TagValue => parseValue(`B:${text[0]}`, text.slice(1))
  if (text.length > LARGE_ARRAY_BYTES) addTagLazily(tags, bytes, tag, decode)
  else addTag(tags, bytes, tag, decode())
}

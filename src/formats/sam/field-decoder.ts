// Decodes single fields of a checked SAM line straight from its bytes, for rules that read only a few.
// ../bam/bam-fields.ts does the same for BAM. fields.ts converts a whole line, for NDJSON.
import type { TagValue } from '../../model/lines.js'
import type { Page } from '../../util/page.js'
import { shortText } from '../../util/short-text.js'
import { decodeRange } from '../../util/text.js'
import { parseValue } from './tags.js'
import { LARGE_ARRAY_BYTES, type Tags, TagsBuilder } from './tags-builder.js'

const TAB = 0x09
const STAR = 0x2a
const PLUS = 0x2b
const MINUS = 0x2d
const ZERO = 0x30

/** The letters for the types of tag, in SAM and BAM (SAM specification, 1.5 and 4.2.4). */
export const enum TagType {
  Character = 0x41,
  Array = 0x42,
  Uint8 = 0x43,
  Hex = 0x48,
  Uint32 = 0x49,
  Uint16 = 0x53,
  Text = 0x5a,
  Int8 = 0x63,
  Float = 0x66,
  Int32 = 0x69,
  Int16 = 0x73,
}

/** RNAME is counted from QNAME, and the others from CIGAR. */
const enum SamColumn {
  Rname = 2,
  Cigar = 0,
  Rnext,
  Pnext,
  Tlen,
  Seq,
}

/**
 * Decodes one field of the record that lies in `page` from `start` to `end`. For CIGAR and the later
 * fields of a SAM line, `start` is the start of CIGAR.
 */
type Decode<Value> = (page: Page, start: number, end: number) => Value

export interface FieldDecoder {
  qname: Decode<string>
  rname: Decode<string>
  cigar: Decode<string>
  rnext: Decode<string>
  pnext: Decode<number>
  tlen: Decode<number>
  seq: Decode<string>
  /** Returns `undefined` if a quality is too high to be written in SAM. */
  qual: Decode<string | undefined>
  tags: Decode<Tags>
}

const tags = new TagsBuilder()

export const SAM_FIELDS: FieldDecoder = {
  qname: ({ bytes }, start) => decodeRange(bytes, start, nextTab(bytes, start)),
  rname: (page, start) => textIn(page, start, SamColumn.Rname),
  cigar: (page, start) => textIn(page, start, SamColumn.Cigar),
  rnext: (page, start) => textIn(page, start, SamColumn.Rnext),
  pnext: (page, start) => Number(textIn(page, start, SamColumn.Pnext)),
  tlen: (page, start) => Number(textIn(page, start, SamColumn.Tlen)),

  seq({ bytes }, start) {
    const seq = columnStart(bytes, start, SamColumn.Seq)
    return bytes.toString('latin1', seq, bytes.indexOf(TAB, seq))
  },

  qual({ bytes }, start, end) {
    const seq = columnStart(bytes, start, SamColumn.Seq)
    const qual = bytes.indexOf(TAB, seq) + 1
    return bytes.toString('latin1', qual, qualEnd(bytes, seq, qual, end))
  },

  tags(page, start, end) {
    const { bytes } = page
    const seq = columnStart(bytes, start, SamColumn.Seq)
    let at = qualEnd(bytes, seq, bytes.indexOf(TAB, seq) + 1, end)
    while (at < end) {
      const tag = at + 1
      const type: TagType = bytes[tag + 3]
      const value = tag + 5
      at = value
      while (at < end && bytes[at] !== TAB) at++
      if (type === TagType.Array) addArray(bytes, tag, bytes.toString('latin1', value, at))
      else tags.add(bytes, tag, scalarIn(page, type, value, at))
    }
    return tags.take()
  },
}

function scalarIn(page: Page, type: TagType, start: number, end: number): TagValue {
  if (type === TagType.Int32) return integerIn(page.bytes, start, end)
  const text = shortText(page, start, end)
  return type === TagType.Float ? parseValue('f', text) : text
}

function nextTab(bytes: Buffer, at: number): number {
  while (bytes[at] !== TAB) at++
  return at
}

function columnStart(bytes: Buffer, at: number, column: SamColumn): number {
  for (let skipped = 0; skipped < column; skipped++) at = nextTab(bytes, at) + 1
  return at
}

function textIn(page: Page, start: number, column: SamColumn): string {
  const at = columnStart(page.bytes, start, column)
  return shortText(page, at, nextTab(page.bytes, at))
}

/** QUAL is a star, or as long as SEQ. */
function qualEnd(bytes: Buffer, seq: number, qual: number, end: number): number {
  const isStar = bytes[qual] === STAR && (qual + 1 === end || bytes[qual + 1] === TAB)
  return qual + (isStar ? 1 : qual - 1 - seq)
}

function integerIn(bytes: Buffer, start: number, end: number): number {
  const sign = bytes[start]
  let value = 0
  for (let at = sign === MINUS || sign === PLUS ? start + 1 : start; at < end; at++) {
    value = 10 * value + bytes[at] - ZERO
  }
  return sign === MINUS ? 0 - value : value
}

/** `text` starts with the type of the items. */
function addArray(bytes: Buffer, tag: number, text: string): void {
  const decode = (): TagValue => parseValue(`B:${text[0]}`, text.slice(1))
  if (text.length > LARGE_ARRAY_BYTES) tags.addLazily(bytes, tag, decode)
  else tags.add(bytes, tag, decode())
}

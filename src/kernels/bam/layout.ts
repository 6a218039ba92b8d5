// Where the parts of a BAM record lie (SAM specification, 4.2).
import { Bam, TagType } from '../binding/abi'
import { byteAt, find, putByte } from '../common/bytes'
import { SOFT_CLIP } from '../common/cigar'
import { CG, widthOf } from '../common/tags'

export const MAX_CIGAR_COUNT: u32 = 0xffff
export const NO_QUALITY: u32 = 0xff

/** =ACMGRSVTWYHKDBN */
export const BASES = memory.data<u8>([
  61, 65, 67, 77, 71, 82, 83, 86, 84, 87, 89, 72, 75, 68, 66, 78,
])

export function seqLength(record: usize): u32 {
  return load<u32>(record + Bam.SeqLength)
}

export function cigarStart(record: usize): usize {
  return record + Bam.Name + byteAt(record + Bam.NameLength)
}

export function seqStart(record: usize): usize {
  return cigarStart(record) + 4 * <usize>load<u16>(record + Bam.CigarCount)
}

export function qualStart(record: usize): usize {
  return seqStart(record) + ((seqLength(record) + 1) >> 1)
}

export function tagsStart(record: usize): usize {
  return qualStart(record) + seqLength(record)
}

export function recordEnd(record: usize): usize {
  return record + 4 + load<u32>(record)
}

/** The end of a tag. It is past `limit` if the tag is cut short or of no known type. */
export function tagEnd(tag: usize, limit: usize): usize {
  const type = byteAt(tag + 2)
  const value = tag + 3
  if (type == TagType.Text || type == TagType.Hex) return find(0, value, limit) + 1
  if (type == TagType.Character) return value + 1
  const width = widthOf(type == TagType.Array ? byteAt(value) : type)
  if (!width) return limit + 1
  if (type != TagType.Array) return value + width
  return <usize>min<u64>(<u64>value + 5 + <u64>width * load<u32>(value + 1), <u64>limit + 1)
}

/**
 * The address of the CG tag if it holds the record's real CIGAR (4.2.2), and otherwise 0. The
 * record's tags must already have been checked.
 */
export function longCigarTag(record: usize): usize {
  const placeholder = (seqLength(record) << 4) | SOFT_CLIP
  if (!load<u16>(record + Bam.CigarCount) || load<u32>(cigarStart(record)) != placeholder) return 0
  const end = recordEnd(record)
  for (let tag = tagsStart(record); tag < end; tag = tagEnd(tag, end)) {
    const isWords = byteAt(tag + 3) == TagType.Uint32 || byteAt(tag + 3) == TagType.Int32
    if (load<u16>(tag) == CG && byteAt(tag + 2) == TagType.Array && isWords) return tag
  }
  return 0
}

export function operationsStart(record: usize, longCigar: usize): usize {
  return longCigar ? longCigar + 8 : cigarStart(record)
}

export function operationsEnd(record: usize, longCigar: usize): usize {
  return longCigar ? tagEnd(longCigar, recordEnd(record)) : seqStart(record)
}

/** Appends an integer tag of the narrowest type that holds the value. */
export function appendIntegerTag(out: usize, name: u32, value: i64): usize {
  let type = value > 0xffff ? TagType.Uint32 : value > 0xff ? TagType.Uint16 : TagType.Uint8
  if (value < 0) {
    type = value < -0x8000 ? TagType.Int32 : value < -0x80 ? TagType.Int16 : TagType.Int8
  }
  store<u16>(out, name)
  store<i32>(putByte(out + 2, type), <i32>value)
  return out + 3 + widthOf(type)
}

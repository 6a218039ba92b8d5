// Tag names as little-endian words, and what the kernels need to know of tags' types.
import { TagSeen, TagType } from '../binding/abi'
import { byteAt, isDigit, isLetter } from './bytes'

export const RG: u32 = 0x4752
export const MC: u32 = 0x434d
export const CG: u32 = 0x4743

export function isTagName(at: usize): bool {
  return isLetter(byteAt(at)) && (isLetter(byteAt(at + 1)) || isDigit(byteAt(at + 1)))
}

const TAG_TABLE = memory.data(TagSeen.Entries, 16)

export function tagTable(): usize {
  return TAG_TABLE
}

/** Enters the tag whose name is at `at` into the table of tags that were met. */
export function seeTag(at: usize, type: u32): void {
  const entry = TAG_TABLE + (((byteAt(at) & 63) << 6) | (byteAt(at + 1) & 63))
  const isUnusual = type == TagType.Float || type <= <u32>TagType.Array || type == TagType.Hex
  store<u8>(entry, byteAt(entry) | TagSeen.AnyType | (isUnusual ? TagSeen.UnusualType : 0))
}

/** The bytes that a number of this type takes; 0 for other types. */
export function widthOf(type: u32): usize {
  if (type == TagType.Uint8 || type == TagType.Int8) return 1
  if (type == TagType.Uint16 || type == TagType.Int16) return 2
  return type == TagType.Uint32 || type == TagType.Int32 || type == TagType.Float ? 4 : 0
}

export function isSigned(type: u32): bool {
  return (type & 0x20) != 0
}

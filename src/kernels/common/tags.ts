// Tag names as little-endian words, and the type letters of the SAM specification, 1.5 and 4.2.4.
import { TagSeen } from '../binding/abi'
import { byteAt, isDigit, isLetter } from './bytes'

export const RG: u32 = 0x4752
export const MC: u32 = 0x434d
export const CG: u32 = 0x4743

export const enum Type {
  Character = 65,
  Array = 66,
  Hex = 72,
  Text = 90,
  Float = 102,
  Int8 = 99,
  Uint8 = 67,
  Int16 = 115,
  Uint16 = 83,
  Int32 = 105,
  Uint32 = 73,
}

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
  const isUnusual = type == Type.Float || type <= <u32>Type.Array || type == Type.Hex
  store<u8>(entry, byteAt(entry) | TagSeen.AnyType | (isUnusual ? TagSeen.UnusualType : 0))
}

/** The bytes that a number of this type takes; 0 for other types. */
export function widthOf(type: u32): usize {
  if (type == Type.Uint8 || type == Type.Int8) return 1
  if (type == Type.Uint16 || type == Type.Int16) return 2
  return type == Type.Uint32 || type == Type.Int32 || type == Type.Float ? 4 : 0
}

export function isSigned(type: u32): bool {
  return (type & 0x20) != 0
}

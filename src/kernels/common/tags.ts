// Tag names as little-endian words, and the type letters of the SAM specification, 1.5 and 4.2.4.
import { Flag } from '../../model/flags'
import { Action, Label } from '../binding/abi'
import { appendInteger, byteAt, isDigit, isLetter, putByte, SLASH } from './bytes'

export const RG: u32 = 0x4752
export const CG: u32 = 0x4743
export const DT: u32 = 0x5444
export const DS: u32 = 0x5344
export const DI: u32 = 0x4944
export const MI: u32 = 0x494d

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

/** The bytes that a number of this type takes; 0 for other types. */
export function widthOf(type: u32): usize {
  if (type == Type.Uint8 || type == Type.Int8) return 1
  if (type == Type.Uint16 || type == Type.Int16) return 2
  return type == Type.Uint32 || type == Type.Int32 || type == Type.Float ? 4 : 0
}

export function isSigned(type: u32): bool {
  return (type & 0x20) != 0
}

export function isDuplicateTag(at: usize): bool {
  const name: u32 = load<u16>(at)
  return name == DT || name == DS || name == DI
}

/** Whether an action replaces the tag whose name is here. */
export function isReplaced(at: usize, action: u32): bool {
  if (load<u16>(at) == MI) return (action & Action.TagMolecule) != 0
  return isDuplicateTag(at) && (action & Action.TagDuplicate) != 0
}

/** Appends the value of MI. */
export function appendMolecule(out: usize, label: usize): usize {
  out = appendInteger(out, <i64>load<f64>(label + Label.Molecule))
  const strand = byteAt(label + Label.Strand)
  return strand ? putByte(putByte(out, SLASH), strand) : out
}

/** The value of DT: SQ for an optical duplicate, LB for any other. */
export function duplicateType(action: u32): u32 {
  return action & Action.Optical ? 0x5153 : 0x424c
}

export function flagAfter(action: u32, flag: u32): u32 {
  return action & Action.Duplicate ? flag | Flag.Duplicate : flag & ~Flag.Duplicate
}

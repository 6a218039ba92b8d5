// Decodes the tags of a checked BAM record, giving the values that they would have in SAM text (SAM
// specification, 4.2.4).
import { TagType } from '../../kernels/binding/abi.js'
import { spellFloat } from '../../util/floats.js'
import { decodeRange } from '../../util/text.js'
import { addTag, addTagLazily, hasOtherName, LARGE_ARRAY_BYTES, type Tags } from '../sam/add-tag.js'

const NAME_AND_TYPE_BYTES = 3
const ARRAY_HEAD_BYTES = 5
const CG = 0x4743
/** Up to this length, a loop finds the end of a text faster than Buffer.indexOf. */
const LONG_TEXT = 48

/**
 * Decodes the tags from `at` to `end`, except the tag that starts at offset `skipped`. With `only`,
 * it decodes just the tags of that name.
 */
export function decodeTags(
  bytes: Buffer,
  at: number,
  end: number,
  skipped: number,
  only?: string,
): Tags {
  const tags: Tags = {}
  while (at < end) {
    const tag = at
    const type: TagType = bytes[tag + 2]
    const value = tag + NAME_AND_TYPE_BYTES
    at = valueEnd(bytes, type, value)
    if (tag === skipped || hasOtherName(bytes, tag, only)) continue
    if (type === TagType.Array) addArray(tags, bytes, tag, bytes.subarray(value, at))
    else addTag(tags, bytes, tag, scalarIn(bytes, type, value, at))
  }
  return tags
}

function scalarIn(
  bytes: Buffer,
  type: TagType,
  start: number,
  end: number,
): string | number | null {
  if (type === TagType.Text || type === TagType.Hex) return decodeRange(bytes, start, end - 1)
  return type === TagType.Character ? decodeRange(bytes, start, end) : numberAt(bytes, type, start)
}

/** Where the first CG tag of 32-bit integers starts, or -1. */
export function findCigarTag(bytes: Buffer, at: number, end: number): number {
  for (; at < end; at = valueEnd(bytes, bytes[at + 2], at + NAME_AND_TYPE_BYTES)) {
    const types = bytes.toString('latin1', at + 2, at + 4)
    if (bytes.readUInt16LE(at) === CG && (types === 'BI' || types === 'Bi')) return at
  }
  return -1
}

export function valueEnd(bytes: Buffer, type: TagType, at: number): number {
  if (type === TagType.Text || type === TagType.Hex) return textEnd(bytes, at) + 1
  if (type !== TagType.Array) return at + widthOf(type)
  return at + ARRAY_HEAD_BYTES + widthOf(bytes[at]) * bytes.readUInt32LE(at + 1)
}

function textEnd(bytes: Buffer, start: number): number {
  for (let at = start; at < start + LONG_TEXT; at++) if (bytes[at] === 0) return at
  return bytes.indexOf(0, start)
}

function widthOf(type: TagType): number {
  if (type === TagType.Uint8 || type === TagType.Int8 || type === TagType.Character) return 1
  return type === TagType.Uint16 || type === TagType.Int16 ? 2 : 4
}

function numberAt(bytes: Buffer, type: TagType, at: number): number | null {
  if (type === TagType.Uint8) return bytes[at]
  if (type === TagType.Float) return asSpelled(bytes.readFloatLE(at))
  const isSigned = type === TagType.Int8 || type === TagType.Int16 || type === TagType.Int32
  return isSigned ? bytes.readIntLE(at, widthOf(type)) : bytes.readUIntLE(at, widthOf(type))
}

/**
 * The number that a 32-bit float is printed as: 0.1, and not 0.10000000149. Printing is slow, so this
 * first tries rounding to six digits, which is usually enough.
 */
function asSpelled(float: number): number | null {
  if (!Number.isFinite(float)) return null
  const size = Math.abs(float)
  let scale = 1
  while (size * scale < 1e5 && scale < 1e22) scale *= 10
  const rounded = Math.round(float * scale) / scale
  return size < 1e6 && Math.fround(rounded) === float ? rounded : Number(spellFloat(float, 'exact'))
}

function addArray(tags: Tags, bytes: Buffer, tag: number, array: Buffer): void {
  if (array.length <= LARGE_ARRAY_BYTES) return addTag(tags, bytes, tag, itemsOf(array))
  const copy = Buffer.from(array)
  addTagLazily(tags, bytes, tag, () => itemsOf(copy))
}

function itemsOf(array: Buffer): (number | null)[] {
  const type: TagType = array[0]
  const items = []
  for (let at = ARRAY_HEAD_BYTES; at < array.length; at += widthOf(type)) {
    items.push(numberAt(array, type, at))
  }
  return items
}

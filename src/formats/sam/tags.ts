// Converts tag values between SAM text and JSON. A `type` is a SAM type letter, or for an array
// B:c, B:f and so on.
import type { TagValue } from '../../model/lines.js'
import { type FloatStyle, parseFloat32Text, spellFloat } from '../../util/floats.js'

/** An array's `text` has a comma before each item. */
export function parseValue(type: string, text: string): TagValue {
  if (type === 'i') return Number(text)
  if (type === 'f') return parseFinite(text)
  if (type.length === 1) return text
  return text.split(',').slice(1).map(parseFinite)
}

function parseFinite(text: string): number | null {
  const value = parseFloat32Text(text)
  return Number.isFinite(value) ? value : null
}

export function spellValue(type: string, value: TagValue, floats: FloatStyle): string {
  if (typeof value === 'string') return value
  if (Array.isArray(value)) {
    return value.map((item) => `,${spellValue(type[2], item, floats)}`).join('')
  }
  return type === 'f' ? spellFloat(value ?? NaN, floats) : `${value}`
}

/**
 * Returns the declared type if the value still fits it, and otherwise a type that does. Returns
 * `undefined` for a removed tag.
 */
export function inferType(value: TagValue, declared: string | undefined): string | undefined {
  if (value === null) return declared === 'f' ? declared : undefined
  if (typeof value === 'number') return declared === 'f' || !Number.isInteger(value) ? 'f' : 'i'
  if (typeof value === 'string') {
    return declared === 'H' || (declared === 'A' && value.length === 1) ? declared : 'Z'
  }
  if (!value.every(Number.isInteger)) return 'B:f'
  return declared?.startsWith('B:') ? declared : 'B:i'
}

const MAX_LAYOUTS = 256
const layouts = new Map<string, ReadonlyMap<string, string>>()

/** Parses a line's `tagTypes`. Results are cached, since a file has few distinct values of it. */
export function parseTagTypes(tagTypes: string): ReadonlyMap<string, string> {
  let layout = layouts.get(tagTypes)
  if (layout === undefined) {
    const entries = tagTypes.matchAll(/([^ :]+):(\S+)/g)
    layout = new Map(Array.from(entries, ([, name, type]) => [name, type]))
    if (layouts.size === MAX_LAYOUTS) layouts.clear()
    layouts.set(tagTypes, layout)
  }
  return layout
}

/** Orders the tags as `tagTypes` lists them. Those that it does not list come last. */
export function inDeclaredOrder<Tags extends object>(tags: Tags, tagTypes = ''): Tags {
  const declared = [...parseTagTypes(tagTypes).keys()].filter((name) => Object.hasOwn(tags, name))
  if (Object.keys(tags).every((name, i) => name === (declared[i] ?? name))) return tags
  return { ...Object.fromEntries(declared.map((name) => [name, undefined])), ...tags }
}

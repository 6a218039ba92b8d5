// Checks the tags that a plugin returned against what SAM can hold (SAM specification, 1.5), and
// gives each its type.
import { inferType } from '../formats/sam/tags.js'
import type { TagChanges } from '../model/edit.js'
import type { TagValue } from '../model/lines.js'
import { STANDARD_TYPES, TAG_NAME } from '../model/standard-tags.js'
import type { WrittenRecord } from '../model/verdict.js'

interface TypeCheck {
  /** What a value of this type is, for an error message. */
  wanted: string
  suits(value: unknown): boolean
}

const text = (pattern: RegExp, wanted: string): TypeCheck => ({
  wanted,
  suits: (value) => typeof value === 'string' && pattern.test(value),
})

const whole = (lowest: number, highest: number): TypeCheck => ({
  wanted: `a whole number from ${lowest} to ${highest}`,
  suits: (value) =>
    Number.isInteger(value) && (value as number) >= lowest && (value as number) <= highest,
})

const arrayOf = (item: TypeCheck): TypeCheck => ({
  wanted: `an array in which each item is ${item.wanted}`,
  suits: (value) =>
    Array.isArray(value) && [...(value as unknown[])].every((one) => item.suits(one)),
})

const FLOAT: TypeCheck = {
  wanted: 'a finite number that fits in 32 bits',
  suits: (value) => typeof value === 'number' && Number.isFinite(Math.fround(value)),
}

const TYPES = new Map<string | undefined, TypeCheck>([
  ['A', text(/^[!-~]$/, 'one printable ASCII character')],
  ['Z', text(/^[ -~]*$/, 'printable ASCII text')],
  ['H', text(/^([\dA-F]{2})*$/i, 'pairs of hex digits')],
  ['i', { ...whole(-(2 ** 31), 2 ** 32 - 1), wanted: 'a whole number that fits in 32 bits' }],
  ['f', FLOAT],
  ['B:f', arrayOf(FLOAT)],
  ...Object.entries({ c: 8, s: 16, i: 32 }).flatMap(([letter, bits]): [string, TypeCheck][] => [
    [`B:${letter}`, arrayOf(whole(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1))],
    [`B:${letter.toUpperCase()}`, arrayOf(whole(0, 2 ** bits - 1))],
  ]),
])

/**
 * Returns the changes to `record`. If SAM cannot hold them, returns instead a description of what
 * was expected, to follow "Make it return" in the error message.
 *
 * A value gets the type that its key names. Without one, it keeps the type of the tag that it
 * replaces, or else takes that of the standard tag, as long as it suits that type.
 */
export function checkNewTags(
  result: unknown,
  record: Pick<WrittenRecord, 'tagType'>,
  onUndefined: (name: string) => void,
): TagChanges | string {
  if (typeof result !== 'object' || Object.prototype.toString.call(result) !== '[object Object]') {
    return 'an object of tags such as { ZS: 2 }, or nothing'
  }
  const changes: Record<string, TagValue> = {}
  for (const key in result) {
    const name = key.slice(0, 2)
    const named = key[2] === ':' ? key.slice(3) : undefined
    let value = (result as Record<string, unknown>)[key]
    if (!TAG_NAME.test(name) || (key.length > 2 && !TYPES.has(named))) {
      return `tags whose names are a letter and then a letter or a digit, with or without a type as in "XS:A" or "ZB:B:C", unlike ${JSON.stringify(key)}`
    }
    if (value === undefined) {
      onUndefined(name)
      continue
    }
    if (name === 'CG') return 'tags other than CG, in which BAM keeps a long CIGAR'
    // As in { ...r.tags, 'XS:A': '+' }, where the later of two keys for one tag wins.
    for (const earlier in changes) if (earlier.startsWith(name)) delete changes[earlier]
    if (value === null) {
      changes[name] = null
      continue
    }
    const standard = STANDARD_TYPES.get(name)
    const differsFromStandard = standard !== undefined && standard !== impliedType(value)
    const old = named ? undefined : ifSuited(record.tagType(name, differsFromStandard), value)
    if (Number.isFinite(value) && (named ?? old ?? standard) === 'Z') value = `${value as number}`
    const implied = impliedType(value)
    const type = named ?? old ?? ifSuited(standard, value) ?? implied
    if (!type) return `text, a number, an array of numbers or null for ${name}`
    if (!ifSuited(type, value)) return `${TYPES.get(type)!.wanted} for ${key}`
    changes[type === implied ? name : `${name}:${type}`] = Array.isArray(value)
      ? [...(value as number[])]
      : (value as TagValue)
  }
  return changes
}

function ifSuited(type: string | undefined, value: unknown): string | undefined {
  return type !== undefined && TYPES.get(type)?.suits(value) ? type : undefined
}

function impliedType(value: unknown): string | undefined {
  const isTagValue = typeof value === 'string' || typeof value === 'number' || Array.isArray(value)
  return isTagValue ? inferType(value as TagValue, undefined) : undefined
}

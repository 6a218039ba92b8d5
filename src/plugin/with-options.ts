// A plugin that a program passes together with its options, as [plugin, options].
import { membersOf } from './members.js'

/**
 * Tells such a pair from a list of two plugins or other values: its second item is a plain object
 * with no rule in it.
 */
function isWithOptions(value: unknown): value is [plugin: unknown, options: object] {
  if (!Array.isArray(value) || value.length !== 2) return false
  const options = Object(value[1]) as object
  const prototype = Object.getPrototypeOf(options) as object | null
  const isPlain = options === value[1] && (prototype === null || prototype === Object.prototype)
  return isPlain && membersOf(options).length === 0
}

/** The values of an option that takes one value or an array of them. */
export function valuesOf(given: unknown): unknown[] {
  return isWithOptions(given) ? [given] : [given ?? []].flat()
}

/** The options as NAME=VALUE, for messages and the @PG line. An object's content is left out. */
export function optionTexts(options: object): string[] {
  return Object.entries(options as Record<string, unknown>).map(([name, value]) => {
    const isShown = Object(value) !== value || value instanceof RegExp
    return `${name}=${isShown ? String(value) : `[${typeof value}]`}`
  })
}

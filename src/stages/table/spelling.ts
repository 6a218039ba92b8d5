// Converts options to command-line arguments.
import { optionTexts, valuesOf } from '../../plugin/with-options.js'
import { type GivenOptions, isGiven } from './option.js'

export function kebabCase(key: string): string {
  return key.replace(/[A-Z]/g, '-$&').toLowerCase()
}

/** The command-line arguments for each of `keys` that was given. */
export function optionWords(keys: readonly string[], given: GivenOptions): string[] {
  return keys
    .filter((key) => isGiven(given[key]))
    .flatMap((key) => valuesOf(given[key]).flatMap((value) => wordsOf(key, value)))
}

function wordsOf(key: string, value: unknown): string[] {
  const option = `--${kebabCase(key)}`
  if (value === true) return [option]
  const text = textOf(value)
  if (/^-./.test(text)) return [`${option}=${text}`]
  return [key === 'output' ? '-o' : option, text]
}

/**
 * A plugin that a program passed as an object or a function has no text, so it appears by its name.
 */
function textOf(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'number') return String(value)
  if (Array.isArray(value)) {
    return [textOf(value[0]), ...optionTexts(Object(value[1]) as object)].join()
  }
  const { name } = Object(value) as { name?: string }
  return `[${typeof value === 'function' ? 'function' : 'plugin'}${name ? ` ${name}` : ''}]`
}

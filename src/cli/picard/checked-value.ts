import { fileURLToPath } from 'node:url'
import { quote, UsageError } from '../../util/errors.js'
import { PICARD_OPTIONS, type PicardName } from './picard-options.js'

export const SEE_THE_TABLE = 'sam-dedup --manual picard lists every option.'

const FORMS = {
  boolean: { pattern: /^(true|false)$/i, expected: 'true or false' },
  integer: { pattern: /^[+-]?\d+$/, expected: 'a whole number' },
  number: { pattern: /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i, expected: 'a number' },
  tag: { pattern: /^[A-Za-z][A-Za-z\d]$/, expected: 'a tag of two characters' },
}

/** Checks a value against its option's type. A boolean comes back in lower case, and a `file:` URL as a path. */
export function checkedValue(name: PicardName, value: string): string {
  const { kind, type } = PICARD_OPTIONS[name]
  const bad = (expected: string): UsageError =>
    new UsageError(`bad ${name} ${quote(value)}: expected ${expected}`, SEE_THE_TABLE)
  if (type === 'text' || type === 'options' || (kind === 'ignored' && value === '')) return value
  if (type === 'path') {
    if (value === '') throw bad('a path')
    try {
      return value.startsWith('file:/') ? fileURLToPath(value) : value
    } catch {
      throw bad('a file on this machine, as in file:///data/in.bam')
    }
  }
  if (typeof type !== 'string') {
    if (!type.includes(value)) throw bad(`one of ${type.join(', ')}`)
  } else if (!FORMS[type].pattern.test(value)) throw bad(FORMS[type].expected)
  return type === 'boolean' ? value.toLowerCase() : value
}

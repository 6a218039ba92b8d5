// The options that follow a plugin's name, as in random,seed=7.
import type { OptionsSchema } from '../model/plugin.js'
import { quote, UsageError } from '../util/errors.js'
import { nearest } from '../util/nearest.js'

const HOW_TO = 'Options follow the plugin after commas, as in random,seed=7.'
const STARTS_AN_OPTION = /^[\p{L}\d_. -]*(=|$)/u

/** `pieces` is the text of the options, split at each comma. */
export function parseOptions(name: string, pieces: string[]): Record<string, string> {
  return Object.fromEntries(
    settingsIn(pieces).map((setting) => {
      const match = /^([^=]+)=(.*)$/s.exec(setting)
      if (!match) {
        throw new UsageError(`plugin ${name}: ${quote(setting)} is not NAME=VALUE`, HOW_TO)
      }
      return [match[1], match[2]]
    }),
  )
}

/**
 * A comma belongs to a value if it is inside brackets, as in `{8,12}`, or if no name follows it.
 */
function settingsIn(pieces: string[]): string[] {
  const settings: string[] = []
  for (let start = 0; start < pieces.length;) {
    const closing = pieces.findIndex(
      (_, i) => i >= start && isBalanced(pieces.slice(start, i + 1).join()),
    )
    let end = Math.max(closing, start) + 1
    while (end < pieces.length && !STARTS_AN_OPTION.test(pieces[end])) end++
    settings.push(pieces.slice(start, end).join())
    start = end
  }
  return settings
}

function isBalanced(text: string): boolean {
  const brackets = text.replace(/\\./g, '').replace(/\[[^\]]*\]/g, '')
  return brackets.split(/[([{]/).length <= brackets.split(/[)}]/).length
}

/** A value that the schema refuses as a string is tried again as a number or a boolean. */
export function applySchema(
  name: string,
  schema: OptionsSchema<unknown> | undefined,
  given: Record<string, unknown>,
): unknown {
  if (!schema) return given
  let result = schema.safeParse(given)
  if (!result.success) {
    const refused = result.error.issues.map(({ path }) => path[0])
    const entries = Object.entries(given).map(([key, text]) => [
      key,
      refused.includes(key) && typeof text === 'string' ? typed(text) : text,
    ])
    result = schema.safeParse(Object.fromEntries(entries))
  }
  if (result.success) return result.data

  // Report an unknown option first: it may be why another option is missing.
  const { issues } = result.error
  const [unknown] = issues.flatMap((issue) => (issue as { keys?: string[] }).keys ?? [])
  if (unknown !== undefined) {
    const known = Object.keys((schema as { shape?: object }).shape ?? {})
    throw noSuchOption(name, unknown, known)
  }
  const [{ path, message }] = issues
  if (path.length === 1 && !(path[0] in given) && /received undefined$/.test(message)) {
    throw new UsageError(`plugin ${name}: option ${String(path[0])} is missing`, HOW_TO)
  }
  const place = path.length > 0 ? `option ${path.join('.')}: ` : ''
  throw new UsageError(`plugin ${name}: ${place}${message}`, HOW_TO)
}

function noSuchOption(name: string, option: string, known: string[]): UsageError {
  const meant = nearest(option, known)
  const list = known.length > 0 ? `It takes ${known.join(', ')}.` : 'Leave it out.'
  return new UsageError(
    `plugin ${name}: it has no option ${option}`,
    meant ? `Did you mean ${meant}? ${list}` : list,
  )
}

function typed(text: string): unknown {
  if (text === 'true' || text === 'false') return text === 'true'
  return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : text
}

import type { OptionsSchema } from '../model/plugin.js'
import { quote, UsageError } from '../util/errors.js'

const HOW_TO = 'Options follow the plugin after commas, as in random,seed=7.'

/** Takes the pieces between commas. */
export function parseOptions(name: string, settings: string[]): Record<string, string> {
  return Object.fromEntries(
    settings.map((setting) => {
      const match = /^([^=]+)=(.*)$/s.exec(setting)
      if (!match) {
        throw new UsageError(`plugin ${name}: ${quote(setting)} is not NAME=VALUE`, HOW_TO)
      }
      return [match[1], match[2]]
    }),
  )
}

/** A value that the schema refuses as a string is tried again as a number or a boolean. */
export function applySchema(
  name: string,
  schema: OptionsSchema<unknown> | undefined,
  given: Record<string, string>,
): unknown {
  if (!schema) return given
  let result = schema.safeParse(given)
  if (!result.success) {
    const refused = result.error.issues.map(({ path }) => path[0])
    const entries = Object.entries(given).map(([key, text]) => [
      key,
      refused.includes(key) ? typed(text) : text,
    ])
    result = schema.safeParse(Object.fromEntries(entries))
  }
  if (result.success) return result.data
  const [issue] = result.error.issues
  const unknown = (issue as { keys?: string[] }).keys?.[0]
  const cause = unknown
    ? `it has no option ${unknown}`
    : `option ${issue.path.join('.')}: ${issue.message}`
  throw new UsageError(`plugin ${name}: ${cause}`, HOW_TO)
}

function typed(text: string): unknown {
  if (text === 'true' || text === 'false') return text === 'true'
  return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : text
}

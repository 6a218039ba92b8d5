import * as z from 'zod/mini'
import { UsageError } from '../../util/errors.js'
import type { Checked, Options } from './option.js'

/** Checks what was given, and adds the defaults. `nameOf` spells an option as the user knows it. */
export function checkOptions<Table extends Options>(
  table: Table,
  given: unknown,
  nameOf = (key: string): string => key,
): Checked<Table> {
  const shape = Object.entries(table).map(([key, { schema }]) => [key, schema] as const)
  const { data, error } = z.safeParse(z.strictObject(Object.fromEntries(shape), 'an object'), given)
  if (data) return data as Checked<Table>
  const [issue] = error.issues
  const key = String(issue.path[0] ?? 'options')
  if (issue.code === 'unrecognized_keys' && issue.path.length === 0) {
    throw new UsageError(`there is no option ${nameOf(issue.keys[0])}`)
  }
  const value = (given as Record<string, unknown> | undefined)?.[key]
  const shown =
    typeof value === 'string' || typeof value === 'number' ? ` ${JSON.stringify(value)}` : ''
  throw new UsageError(`bad ${nameOf(key)}${shown}: expected ${issue.message}`)
}

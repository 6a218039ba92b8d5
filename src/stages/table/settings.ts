// Validates the given options and turns them into a run's settings, for both commands and library.
import * as z from 'zod/mini'
import { quote, UsageError } from '../../util/errors.js'
import { nearest } from '../../util/nearest.js'
import { type Checked, type GivenOptions, isGiven, type Options } from './option.js'

/** A command, or a function of the library. */
export interface Caller {
  name: string
  /** The options that it takes. */
  keys: readonly string[]
  /** Returns an option's name as this caller's users write it, such as `--tmp-dir` or `tmpDir`. */
  spell(key: string): string
  /** Where its options are listed. */
  reference: string
}

/** Checks the values of the options and their `needs`, and adds the defaults. */
export function checkOptions<Table extends Options>(
  table: Table,
  given: GivenOptions,
  caller: Caller,
): Checked<Table> {
  const shape = Object.entries(table).map(([key, { schema }]) => [key, schema] as const)
  const { data, error } = z.safeParse(z.object(Object.fromEntries(shape)), given)
  if (error) {
    const [{ path, message }] = error.issues
    const key = String(path[0])
    throw new UsageError(
      `bad ${caller.spell(key)}${shown(given[key])}: expected ${message}`,
      `See ${caller.reference}.`,
    )
  }
  // A needed option of another stage is assumed to be given, since a stage that runs alone cannot
  // see it.
  const isMet = (needed: string): boolean => isGiven(given[needed]) || !caller.keys.includes(needed)
  for (const key of caller.keys) {
    const { needs = [] } = table[key]
    if (needs.length === 0 || !isGiven(given[key]) || needs.some(isMet)) continue
    const needed = needs.map((name) => caller.spell(name)).join(' or ')
    throw new UsageError(
      `${caller.spell(key)} needs ${needed}`,
      `Add ${needed}, or leave out ${caller.spell(key)}.`,
    )
  }
  return data as Checked<Table>
}

/**
 * The error for an option that `caller` does not accept. It names the callers in `all` that accept
 * the option, or else suggests the most similar option.
 */
export function unknownOption(
  typed: string,
  key: string,
  caller: Caller,
  all: readonly Caller[],
): UsageError {
  const owners = all.filter(({ keys }) => keys.includes(key)).map(({ name }) => name)
  if (owners.length > 0) {
    // The first of `all` takes every option, so it is named only where no stage does.
    const names = owners.length > 1 ? owners.slice(1) : owners
    return new UsageError(
      `${typed} is not an option of ${caller.name}`,
      `Pass it to ${names.join(' or ')}.`,
    )
  }
  const meant = nearest(key, caller.keys)
  return new UsageError(
    `there is no option ${typed}`,
    meant ? `The nearest is ${caller.spell(meant)}.` : `See ${caller.reference}.`,
  )
}

function shown(value: unknown): string {
  if (typeof value === 'string') return ` ${quote(value)}`
  return typeof value === 'number' ? ` ${value}` : ''
}

import type { CallContext, Plugin } from 'sam-dedup'
import * as z from 'zod/mini'
import { referenceNames } from './reference-names.js'

const HINT = "expected a regular expression, as in 'references,exclude=chrM|chrUn_.*'"

const pattern = z.optional(z.string(HINT).check(z.minLength(1, HINT), z.refine(isPattern, HINT)))

const options = z
  .strictObject({ include: pattern, exclude: pattern })
  .check(z.refine((given) => given.include ?? given.exclude, 'it needs include= or exclude='))

/** Each pattern is compiled once. */
const compiled = new Map<string, RegExp>()

/** Keeps a template if the reference of every read matches `include`, and of none `exclude`. */
export default {
  name: 'references',
  options,
  pure: true,

  /** Returns a warning if a pattern matches no reference, as chrM does where the name is MT. */
  setup({ include, exclude }, { header }) {
    const names = [...new Set(referenceNames(header).values())]
    const unmatched = [include, exclude].find(
      (pattern) => pattern && names.length > 0 && !names.some((name) => matches(name, pattern)),
    )
    return (
      unmatched &&
      `${unmatched} matches no reference of the input, whose first is ${names[0]}. A pattern must match the whole name.`
    )
  },

  filter({ reads }, { include, exclude }, context?: CallContext) {
    if (typeof context?.state === 'string') context.warn(context.state)
    return reads.every((read) => {
      const name = read.reference ?? read.rname
      return (!include || matches(name, include)) && !(exclude && matches(name, exclude))
    })
  },
} satisfies Plugin<z.output<typeof options>, string | undefined>

function matches(name: string, pattern: string): boolean {
  if (!compiled.has(pattern)) compiled.set(pattern, new RegExp(`^(?:${pattern})$`))
  return compiled.get(pattern)!.test(name)
}

function isPattern(text: string): boolean {
  try {
    return Boolean(new RegExp(text))
  } catch {
    return false
  }
}

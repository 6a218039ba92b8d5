import * as z from 'zod/mini'

export function wholeNumber(
  lowest: number,
  highest = Number.MAX_SAFE_INTEGER,
): z.ZodMiniType<number, number> {
  const range =
    highest === Number.MAX_SAFE_INTEGER ? `of ${lowest} or more` : `from ${lowest} to ${highest}`
  const error = `a whole number ${range}`
  return z.int(error).check(z.minimum(lowest, error), z.maximum(highest, error))
}

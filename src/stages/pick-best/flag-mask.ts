// The value of -F, as samtools spells it: a number, or the names of flags joined by commas.
import * as z from 'zod/mini'

/** The names that `samtools flags` lists, from the lowest bit up. */
const FLAG_NAMES = [
  ...['PAIRED', 'PROPER_PAIR', 'UNMAP', 'MUNMAP', 'REVERSE', 'MREVERSE'],
  ...['READ1', 'READ2', 'SECONDARY', 'QCFAIL', 'DUP', 'SUPPLEMENTARY'],
]

const MAX_FLAG = 0xffff
const EXPECTED = `a number such as 2304 or 0x900, or names joined by commas, from ${FLAG_NAMES.join(', ')}`

export const flagMask: z.ZodMiniType<number, number | string> = z.pipe(
  z.transform((given: number | string) => (typeof given === 'string' ? maskOf(given) : given)),
  z.custom<number>((mask) => typeof mask === 'number' && (mask & MAX_FLAG) === mask, EXPECTED),
)

/** Text that is no mask is returned as it is, so that the error can show it. */
function maskOf(text: string): number | string {
  if (/^0[0-7]+$/.test(text)) return parseInt(text, 8)
  if (/^(0|[1-9]\d*|0x[\da-f]+)$/i.test(text)) return Number(text)
  const bits = text.split(',').map((name) => FLAG_NAMES.indexOf(name.toUpperCase()))
  return bits.includes(-1) ? text : bits.reduce((mask, bit) => mask | (1 << bit), 0)
}

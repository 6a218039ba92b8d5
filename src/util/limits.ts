import type { Problem } from './errors.js'

export const MIB = 1024 * 1024

// These limits are far above real use. The limit for one record is in kernels/binding/abi.ts.
export const MAX_HEADER_BYTES = 256 * MIB
export const MAX_WIRE_LINE_BYTES = 256 * MIB
export const MAX_JSON_DEPTH = 1000

const KEEP_IT_SMALL =
  'Remove the field that causes this, or run sam-dedup in place of the chain, since it makes no JSON.'

export const LINE_TOO_LONG: Problem = {
  cause: `the line is longer than the limit of ${MAX_WIRE_LINE_BYTES / MIB} MiB`,
  remedy: KEEP_IT_SMALL,
}

export const TOO_DEEP: Problem = {
  cause: `the JSON nests deeper than the limit of ${MAX_JSON_DEPTH} levels`,
  remedy: KEEP_IT_SMALL,
}

/** How many read names a warning gives as examples. */
export const NAMES_SHOWN = 3

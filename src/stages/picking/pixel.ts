import { Flag } from '../../model/flags.js'
import type { Template } from '../../model/template.js'

/** Where on the flow cell a pair was read. */
export interface Pixel {
  /** Stands for its read group and the strand of its read 1. */
  group: number
  tile: number
  x: number
  y: number
}

const COLON = 0x3a
const ZERO = 0x30
const MAX_COORDINATE = 2 ** 31 - 1

const colons = new Int32Array(8)

/**
 * From a name of five fields (older Illumina), of seven (Illumina and Element), or of eight, where
 * a UMI follows. Text after the digits of a field, as in `1973#0`, is ignored.
 */
export function pixelOf({ qname, reads }: Template): Pixel | undefined {
  let count = 0
  for (let at = 0; at < qname.length && count < colons.length; at++) {
    if (qname.charCodeAt(at) === COLON) colons[count++] = at
  }
  if (count !== 4 && count !== 6 && count !== 7) return undefined
  const first = count === 4 ? 1 : 3
  const tile = numberAt(qname, colons[first] + 1)
  const x = numberAt(qname, colons[first + 1] + 1)
  const y = numberAt(qname, colons[first + 2] + 1)
  if (tile === undefined || x === undefined || y === undefined) return undefined
  const read = reads[1].flag & Flag.First ? reads[1] : reads[0]
  return { group: read.readGroup.code ^ (read.strand === '+' ? 0 : 1), tile, x, y }
}

function numberAt(text: string, start: number): number | undefined {
  let value = 0
  let at = start
  for (; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO
    if (digit < 0 || digit > 9) break
    value = 10 * value + digit
  }
  return at > start && value <= MAX_COORDINATE ? value : undefined
}

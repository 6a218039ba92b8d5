import type { Alignment } from '../../model/alignment.js'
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
const MAX_FIELDS = 8
const MAX_DIGITS = 9

/** The number that each field of a name starts with, or -1. */
const numbers = new Int32Array(MAX_FIELDS + 1)

/** For each template that is a pair, its pixel if its name gives one. */
export function pixelsOf(templates: readonly Template[]): (Pixel | undefined)[] {
  // Another thread read these bytes last. Asking for them all at once hides the wait for each.
  let touched = 0
  for (const { reads } of templates) {
    if (reads.length === 2)
      touched ^= reads[0].bytes[reads[0].nameStart] ^ reads[0].bytes[reads[0].nameEnd]
  }
  numbers[MAX_FIELDS] = touched
  return templates.map(pixelOf)
}

/**
 * From a name of five fields (older Illumina), of seven (Illumina and Element), or of eight, where
 * a UMI follows. Text after the digits of a field, as in `1973#0`, is ignored.
 */
function pixelOf({ reads }: Template): Pixel | undefined {
  const fields = reads.length === 2 ? readNumbers(reads[0]) : 0
  if (fields !== 5 && fields !== 7 && fields !== 8) return undefined
  const first = fields === 5 ? 2 : 4
  const tile = numbers[first]
  const x = numbers[first + 1]
  const y = numbers[first + 2]
  if ((tile | x | y) < 0) return undefined
  const read = reads[1].flag & Flag.First ? reads[1] : reads[0]
  return { group: read.readGroup.code ^ (read.strand === '+' ? 0 : 1), tile, x, y }
}

/** Fills `numbers`, and returns the number of fields, counted to one past MAX_FIELDS. */
function readNumbers({ bytes, nameStart, nameEnd }: Alignment): number {
  let fields = 0
  for (let at = nameStart; at <= nameEnd && fields <= MAX_FIELDS; at++) {
    const start = at
    let value = 0
    for (; at < nameEnd && bytes[at] >= ZERO && bytes[at] < COLON; at++)
      value = (10 * value + bytes[at] - ZERO) | 0
    numbers[fields++] = at > start && at - start <= MAX_DIGITS ? value : -1
    while (at < nameEnd && bytes[at] !== COLON) at++
  }
  return fields
}

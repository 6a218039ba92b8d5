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
const MAX_DIGITS = 9

/** Tile, x and y, or -1. The last place keeps the look ahead from being optimised away. */
const numbers = new Int32Array(4)

/** For each template that is a pair, its pixel if its name gives one. */
export function pixelsOf(templates: readonly Template[]): (Pixel | undefined)[] {
  // Another thread read these bytes last. Asking for them all at once hides the wait for each.
  let touched = 0
  for (const { reads } of templates) {
    if (reads.length === 2) touched ^= reads[0].bytes[reads[0].tileStart ?? 0]
  }
  numbers[3] = touched
  return templates.map(pixelOf)
}

function pixelOf({ reads }: Template): Pixel | undefined {
  const start = reads.length === 2 ? reads[0].tileStart : undefined
  if (start === undefined) return undefined
  readNumbers(reads[0].bytes, start)
  if ((numbers[0] | numbers[1] | numbers[2]) < 0) return undefined
  const read = reads[1].flag & Flag.First ? reads[1] : reads[0]
  const group = read.readGroup.code ^ (read.strand === '+' ? 0 : 1)
  return { group, tile: numbers[0], x: numbers[1], y: numbers[2] }
}

/** Text after the digits of a field, as in `1973#0`, is ignored. */
function readNumbers(bytes: Uint8Array, at: number): void {
  for (let field = 0; field < 3; field++) {
    const start = at
    let value = 0
    for (; bytes[at] >= ZERO && bytes[at] < COLON; at++) value = (10 * value + bytes[at] - ZERO) | 0
    numbers[field] = at > start && at - start <= MAX_DIGITS ? value : -1
    while (field < 2 && bytes[at] !== COLON) at++
    at++
  }
}

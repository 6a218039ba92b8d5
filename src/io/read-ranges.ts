import { readSync } from 'node:fs'
import { ByteReader } from './byte-reader.js'
import { unreadable } from './input.js'

/** The bytes from `start` up to, but not including, `end`. */
export interface ByteRange {
  start: number
  end: number
}

/** Reads parts of an open file, one after another. `name` is for messages. */
export function readRanges(
  file: { fd: number },
  name: string,
  ranges: readonly ByteRange[],
): ByteReader {
  const rest = ranges.filter(({ start, end }) => start < end).map((range) => ({ ...range }))
  rest.reverse()
  return new ByteReader((into) => {
    const range = rest.at(-1)
    if (!range) return 0
    try {
      const length = Math.min(into.length, range.end - range.start)
      const count = readSync(file.fd, into, 0, length, range.start)
      if ((range.start += count) === range.end) rest.pop()
      return count
    } catch (error) {
      throw unreadable(name, error)
    }
  })
}

// Reads a BED file, for the filter `regions`.
import { once } from 'node:events'
import { createReadStream } from 'node:fs'
import { pipeline } from 'node:stream'
import { getSystemErrorMap } from 'node:util'
import { createGunzip } from 'node:zlib'

const MAX_POSITION = 2 ** 31 - 1
const ENCODINGS: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' }
const GZIP_MAGIC = '1f8b'

/** R writes 100000 as 1e+05, and puts names in quotes. pandas may write it as 100000.0. */
const POSITION = /"?(\d+(?:\.\d+)?(?:e\+\d+)?)"?/.source
const REGION = new RegExp(`^\\s*"?([^\\s"#][^\\s"]*)"?\\s+${POSITION}\\s+${POSITION}(?:\\s|$)`)
const NO_REGION = /^\s*($|#|(track|browser)(\s|$)|\S+\s+\S*start\S*\s+\S*(end|stop))/i

/** The intervals of one reference. Each list is sorted on its own, in memory that threads can share. */
export interface Intervals {
  starts: Uint32Array
  ends: Uint32Array
}

/** Returns the intervals by reference. `names` maps an alias to the name that it stands for. */
export async function readBed(
  path: string,
  names: ReadonlyMap<string, string>,
): Promise<Map<string, Intervals>> {
  const lists = new Map<string, { starts: PositionList; ends: PositionList }>()
  let lineNumber = 0
  let count = 0
  for await (const lines of linesOf(path)) {
    for (const line of lines) {
      lineNumber++
      const match = REGION.exec(line)
      if (!match && NO_REGION.test(line)) continue
      const [start, end] = [Number(match?.[2]), Number(match?.[3])]
      if (!Number.isInteger(start) || !Number.isInteger(end) || start > end) {
        const fault = start > end ? 'ends before it starts' : 'is not a name, a start and an end'
        throw new Error(
          `${path}, line ${lineNumber}: ${JSON.stringify(line.slice(0, 60))} ${fault}`,
        )
      }
      const name = names.get(match![1]) ?? match![1]
      let list = lists.get(name)
      if (!list) lists.set(name, (list = { starts: new PositionList(), ends: new PositionList() }))
      list.starts.push(start)
      list.ends.push(end)
      count++
    }
  }

  const all = new Uint32Array(new SharedArrayBuffer(2 * count * Uint32Array.BYTES_PER_ELEMENT))
  let used = 0
  function sorted({ positions, length }: PositionList): Uint32Array {
    all.set(positions.subarray(0, length), used)
    return all.subarray(used, (used += length)).sort()
  }
  return new Map(
    Array.from(lists, ([name, { starts, ends }]) => [
      name,
      { starts: sorted(starts), ends: sorted(ends) },
    ]),
  )
}

/** A growing list that takes far less memory than an array of numbers. */
class PositionList {
  positions = new Uint32Array(4)
  length = 0

  push(position: number): void {
    if (this.length === this.positions.length) {
      const full = this.positions
      this.positions = new Uint32Array(2 * this.length)
      this.positions.set(full)
    }
    this.positions[this.length++] = Math.min(position, MAX_POSITION)
  }
}

/** Yields the lines in batches. The file may be gzipped or in UTF-16, and may be a pipe. */
async function* linesOf(path: string): AsyncGenerator<string[]> {
  try {
    const file = createReadStream(path)
    await once(file, 'readable')
    const head = file.read(2) as Buffer | null
    if (head) file.unshift(head)
    const magic = head?.toString('hex') ?? ''
    const bytes = magic === GZIP_MAGIC ? pipeline(file, createGunzip(), () => undefined) : file
    const decoder = new TextDecoder(ENCODINGS[magic])
    let rest = ''
    for await (const chunk of bytes) {
      // A CR at the end of a chunk may be the first half of a CRLF.
      const text = rest + decoder.decode(chunk as Buffer, { stream: true })
      const lines = text.split(/\r?\n|\r(?!$)/)
      rest = lines.pop()!
      yield lines
    }
    yield [rest]
  } catch (cause) {
    const { syscall, errno, message } = cause as NodeJS.ErrnoException
    const reason = syscall ? getSystemErrorMap().get(errno!)?.[1] : message
    throw new Error(`cannot read ${path}: ${reason}`, { cause })
  }
}

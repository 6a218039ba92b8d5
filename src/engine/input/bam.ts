import { decodeBamHeader, measureBamHeader } from '../../formats/bam/header.js'
import { Locator } from '../../formats/bgzf/locator.js'
import { splitBlocks } from '../../formats/bgzf/split.js'
import { bamProblem } from '../../formats/faults.js'
import { asBuffer, borrowBuffer, returnBuffer, withRoom } from '../../io/buffer-pool.js'
import { Fault, MAX_RECORD_BYTES } from '../../kernels/binding/abi.js'
import type { Header } from '../../model/header.js'
import { DAMAGED_FILE_REMEDY, DedupError } from '../../util/errors.js'
import type { Chunk, OpenRecords } from './source.js'
import { type InflateJob, inflateTask, scanTask } from './tasks.js'

/**
 * Reads BAM. A worker scans what it inflates, on the guess that it starts with a record. Where a
 * record straddles two runs of blocks the guess is wrong, and this thread joins and scans them.
 */
export const openBam: OpenRecords = async (reader, { name, workers, keep }) => {
  const locator = new Locator()
  let referenceCount: number | undefined = undefined
  /** Inflated, and not yet part of the header or of a chunk. */
  let rest: Buffer | undefined

  async function* jobs(): AsyncGenerator<InflateJob> {
    for await (const { bytes, blocks, position } of splitBlocks(reader, name)) {
      locator.add(bytes, blocks, keep(bytes, position))
      yield { bytes, name, position, referenceCount }
    }
  }
  const pieces = workers.inOrder(inflateTask, jobs())

  async function readHeader(): Promise<Header> {
    for (let piece = await pieces.next(); !piece.done; piece = await pieces.next()) {
      rest = join(rest, piece.value.bytes)
      const length = measureBamHeader(rest, name)
      if (length === undefined) continue
      const header = decodeBamHeader(rest.subarray(0, length), name)
      locator.take(length)
      rest = copyFrom(rest, length) ?? borrowBuffer().subarray(0, 0)
      return header
    }
    throw cutShort(name, 'its header')
  }

  async function* afterHeader(): typeof pieces {
    yield { bytes: borrowBuffer().subarray(0, 0), checksums: [] }
    yield* pieces
  }

  async function* chunks(): AsyncGenerator<Chunk> {
    let record = 1
    for await (const piece of afterHeader()) {
      let { bytes, scan } = piece
      if (rest !== undefined || scan === undefined) {
        rest = join(rest, bytes)
        if (isInsideRecord(rest)) continue
        ;({ bytes, scan } = scanTask.run({
          format: 'bam',
          bytes: rest,
          referenceCount: referenceCount!,
        }))
      }
      record += scan.count
      if (scan.fault !== Fault.None) {
        throw new DedupError(`${name}, record ${record}`, bamProblem(scan.fault))
      }
      rest = copyFrom(bytes, scan.consumed)
      if (scan.count > 0) yield { bytes, scan, place: locator.take(scan.consumed) }
    }
    if (rest?.length) throw cutShort(`${name}, record ${record}`, 'this record')
  }

  const header = await readHeader()
  referenceCount = header.linesOf('@SQ').length
  return { format: 'bam', header, chunks: chunks() }
}

/** Both are borrowed, and so is the result. */
function join(first: Buffer | undefined, second: Uint8Array): Buffer {
  if (first === undefined) return asBuffer(second)
  const length = first.length + second.length
  const joined = withRoom(first, length > first.buffer.byteLength ? 2 * length : length)
  joined.set(second, first.length)
  returnBuffer(second)
  return joined.subarray(0, length)
}

function copyFrom(bytes: Uint8Array, start: number): Buffer | undefined {
  if (start === bytes.length) return undefined
  const copy = borrowBuffer(bytes.length - start)
  copy.set(bytes.subarray(start))
  return copy.subarray(0, bytes.length - start)
}

function isInsideRecord(bytes: Buffer): boolean {
  if (bytes.length < 4) return true
  return bytes.readUInt32LE(0) <= MAX_RECORD_BYTES && bytes.length < 4 + bytes.readUInt32LE(0)
}

function cutShort(where: string, part: string): DedupError {
  const cause = `the file ends inside ${part}: it is cut short, or a length in it is wrong`
  return new DedupError(where, { cause, remedy: DAMAGED_FILE_REMEDY })
}

import { decodeBamHeader, measureBamHeader } from '../../formats/bam/header.js'
import type { Block } from '../../formats/bgzf/block.js'
import { Locator } from '../../formats/bgzf/locator.js'
import { bamProblem } from '../../formats/faults.js'
import { Codec } from '../../formats/records/codec.js'
import type { Scan } from '../../formats/records/scan.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { asBuffer, borrowBuffer, borrowCopy, returnBuffer, withRoom } from '../../io/buffer-pool.js'
import type { ByteReader } from '../../io/byte-reader.js'
import { Fault, MAX_RECORD_BYTES } from '../../kernels/binding/abi.js'
import type { Header } from '../../model/header.js'
import { DAMAGED_FILE_REMEDY, DedupError } from '../../util/errors.js'
import { readBlocks } from './read-blocks.js'
import type { Chunk, ReadContext, RecordSource } from './record-source.js'
import { type InflateJob, inflateTask, scanTask } from './tasks.js'

interface InflatedPiece {
  bytes: Uint8Array
  scan?: Scan
}

/**
 * Reads BAM. A worker inflates a batch of blocks and scans it, assuming that it starts with a record.
 * If the last record of the batch before was cut in two, this thread joins the parts and scans again.
 */
export async function openBam(reader: ByteReader, context: ReadContext): Promise<RecordSource> {
  const { name, workers, kept, limit = Infinity } = context
  const locator = new Locator()
  let referenceCount: number | undefined = undefined
  /** Inflated bytes that are not yet part of the header or of a chunk. */
  let rest: Buffer | undefined

  /** The batches of blocks that the workers are inflating, oldest first. */
  const sent: { blocks: Block[]; offset: number }[] = []

  async function* jobs(): AsyncGenerator<InflateJob> {
    for await (const { bytes, blocks, position } of readBlocks(reader, context)) {
      sent.push({ blocks, offset: kept?.keep(bytes, position) ?? position })
      yield { bytes, name, position, referenceCount }
    }
  }

  async function* inflated(): AsyncGenerator<InflatedPiece> {
    for await (const piece of workers.inOrder(inflateTask, jobs())) {
      const { blocks, offset } = sent.shift()!
      locator.add(blocks, piece.checksums, offset)
      yield piece
    }
  }
  const pieces = inflated()

  async function readHeader(): Promise<Header> {
    for (let piece = await pieces.next(); !piece.done; piece = await pieces.next()) {
      rest = join(rest, piece.value.bytes)
      const length = measureBamHeader(rest, name)
      if (length === undefined) continue
      const header = decodeBamHeader(rest.subarray(0, length), name)
      locator.take(length)
      rest = borrowCopy(rest.subarray(length))
      return header
    }
    throw cutShort(name, 'its header')
  }

  /** The empty piece makes `chunks` scan the records that came with the header. */
  async function* afterHeader(): AsyncGenerator<InflatedPiece> {
    yield { bytes: borrowBuffer().subarray(0, 0) }
    yield* pieces
  }

  async function* chunks(codec: Codec): AsyncGenerator<Chunk> {
    let record = 1
    for await (const piece of afterHeader()) {
      let { bytes, scan } = piece
      if (rest !== undefined || scan === undefined) {
        rest = join(rest, bytes)
        if (isInsideRecord(rest)) continue
        ;({ bytes, scan } = scanTask.run({ ...codec.scanOptions, bytes: rest }))
      }
      const records = new ScannedChunk(bytes, scan, record - 1, codec)
      record += scan.count
      if (scan.fault !== Fault.None && record <= limit) {
        const faulty = asBuffer(bytes).subarray(scan.consumed)
        const problem = bamProblem(scan.fault, faulty, scan.faultAt - scan.consumed)
        throw new DedupError(`${name}, record ${record}`, problem)
      }
      rest = scan.consumed < bytes.length ? borrowCopy(bytes.subarray(scan.consumed)) : undefined
      if (scan.count > 0) yield { records, location: locator.take(scan.consumed) }
    }
    if (rest?.length) throw cutShort(`${name}, record ${record}`, 'this record')
  }

  const codec = new Codec('bam', await readHeader(), name)
  referenceCount = codec.header.referenceCount
  return { codec, chunks: chunks(codec) }
}

/** Concatenates two borrowed buffers, and takes ownership of both. The result is borrowed too. */
function join(first: Buffer | undefined, second: Uint8Array): Buffer {
  if (first === undefined) return asBuffer(second)
  const length = first.length + second.length
  const joined = withRoom(first, length > first.buffer.byteLength ? 2 * length : length)
  joined.set(second, first.length)
  returnBuffer(second)
  return joined.subarray(0, length)
}

function isInsideRecord(bytes: Buffer): boolean {
  if (bytes.length < 4) return true
  return bytes.readUInt32LE(0) <= MAX_RECORD_BYTES && bytes.length < 4 + bytes.readUInt32LE(0)
}

function cutShort(where: string, part: string): DedupError {
  const cause = `the file ends inside ${part}: it is cut short, or a length in it is wrong`
  return new DedupError(where, { cause, remedy: DAMAGED_FILE_REMEDY })
}

import { basename } from 'node:path'
import { openBam } from '../formats/bam/read.js'
import { batchOf, type Message } from '../formats/message.js'
import { unwrap } from '../formats/open.js'
import { Codec } from '../formats/records/codec.js'
import { changedInput, Replay } from '../formats/records/replay.js'
import { alignmentsOf } from '../formats/records/scanned-alignment.js'
import { openSam } from '../formats/sam/read.js'
import { returnBuffer } from '../io/buffer-pool.js'
import type { ByteReader } from '../io/byte-reader.js'
import { openInput } from '../io/input.js'
import { FORMAT_VERSION, type HeaderLine } from '../model/lines.js'
import type { Run } from './plumbing/run.js'
import type { Filter } from './plumbing/stream.js'

export interface SamParseSettings {
  reference?: string
  /** Take notes for a second pass, and copy an input that cannot be read twice. */
  willReplay?: boolean
}

/** Takes the location of an input, and makes batches of its records. Holds a few batches. */
export function samParse(
  { reference, willReplay }: SamParseSettings,
  run: Run,
): Filter<string, Message> {
  let count = 0
  /** In bytes of the input. */
  let done = 0

  async function* parse(location: string): AsyncGenerator<Message> {
    const input = await openInput(location)
    run.defer(() => input.close())
    const { name } = input
    const { workers, progress } = run
    progress.begin(willReplay ? 'pass 1 of 2, reading' : 'reading', input.size)
    // An aligner may take seconds to fill a chunk.
    const clock = setInterval(() => progress.update(done, count), 250).unref()
    run.defer(() => clearInterval(clock))

    async function decodeCram(reader: ByteReader): Promise<ByteReader> {
      const cram = await import('../formats/cram/samtools.js')
      return cram.decodeCram(reader, run.cramOptions(name, reference))
    }

    const { format, reader } = await unwrap(input.reader, { name, workers, decodeCram })
    const isDirect = reader === input.reader
    const file = isDirect ? input.file : undefined
    const copy = willReplay && !file ? run.budget.openFile() : undefined
    const replay = willReplay ? new Replay(name, format, copy ?? file!) : undefined
    const keep = (bytes: Buffer, position: number): number => copy?.append(bytes) ?? position
    const { header, chunks } = await (format === 'bam' ? openBam : openSam)(reader, {
      name,
      workers,
      keep,
    })

    const source = input.hasOwnName ? basename(name) : undefined
    const line: HeaderLine = {
      type: 'header',
      format: FORMAT_VERSION,
      lines: header.lines as string[],
      source,
    }
    yield { type: 'start', name, header, line, replay }

    const codec = new Codec(format, header, name)
    for await (const chunk of chunks) {
      const items = alignmentsOf(chunk, count, codec)
      replay?.add(chunk.place, items.length)
      count += items.length
      done = isDirect ? chunk.place.offset + chunk.place.length : input.reader.position
      progress.update(done, count)
      yield batchOf('alignments', items, () => returnBuffer(chunk.bytes))
    }
    if (input.file?.hasChanged()) throw changedInput(name)
    clearInterval(clock)
    progress.clear()
    yield { type: 'end', line: { type: 'end' } }
  }

  return { step: parse, finish: () => [] }
}

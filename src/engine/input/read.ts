import { basename } from 'node:path'
import { Codec } from '../../formats/records/codec.js'
import { scannedPacker } from '../../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import type { ByteReader } from '../../io/byte-reader.js'
import { openInput } from '../../io/input.js'
import { FORMAT_VERSION, type HeaderLine } from '../../model/lines.js'
import { ChunkBatch, type Message } from '../run/message.js'
import { changedInput, Replay } from '../run/replay.js'
import type { Run } from '../run/run.js'
import { openBam } from './bam.js'
import { openSam } from './sam.js'
import { unwrap } from './unwrap.js'

/** The first pass over an input. For a run that will replay it, it takes notes, and copies a pipe. */
export async function* readRecords(
  location: string,
  reference: string | undefined,
  run: Run,
): AsyncGenerator<Message> {
  const { workers, progress } = run
  const { willReplay } = run.options
  let count = 0
  /** In bytes of the input. */
  let done = 0
  const input = await openInput(location)
  run.defer(() => input.close())
  const { name } = input
  progress.begin(willReplay ? 'pass 1 of 2, reading' : 'reading', input.size)
  // An aligner may take seconds to fill a chunk.
  const clock = setInterval(() => progress.update(done, count), 250).unref()
  run.defer(() => clearInterval(clock))

  async function decodeCram(reader: ByteReader): Promise<ByteReader> {
    const cram = await import('../../formats/cram/samtools.js')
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
  const codec = new Codec(format, header, name)
  yield { type: 'start', name, header, line, replay, packer: scannedPacker(codec) }

  for await (const chunk of chunks) {
    const batch = new ChunkBatch(new ScannedChunk(chunk.bytes, chunk.scan, count, codec))
    replay?.add(chunk.place, chunk.scan.count)
    count += chunk.scan.count
    done = isDirect ? chunk.place.offset + chunk.place.length : input.reader.position
    progress.update(done, count)
    yield batch
  }
  if (input.file?.hasChanged()) throw changedInput(name)
  clearInterval(clock)
  progress.clear()
  yield { type: 'end', line: { type: 'end' } }
}

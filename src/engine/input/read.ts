import { basename } from 'node:path'
import { OrderCheck } from '../../formats/index/order.js'
import { Codec } from '../../formats/records/codec.js'
import { scannedPacker } from '../../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { type InputLocation, openInput } from '../../io/input.js'
import { FORMAT_VERSION, type HeaderLine } from '../../model/lines.js'
import { ChunkBatch, type Message } from '../run/message.js'
import { changedInput, Replay } from '../run/replay.js'
import type { Run } from '../run/run.js'
import { KeptInput } from './copy-for-replay.js'
import { openRecords } from './open.js'

/** The first pass over the input. For a run that will replay it, it takes notes, and copies a pipe. */
export async function* readRecords(
  locations: InputLocation[],
  reference: string | undefined,
  run: Run,
): AsyncGenerator<Message> {
  const { workers, progress } = run
  const { willReplay } = run.options
  let count = 0
  /** In bytes of the input. */
  let done = 0
  const input =
    locations.length === 1
      ? await openInput(locations[0])
      : await (await import('./merge/inputs.js')).openMerged(locations, reference, run)
  run.defer(() => input.close())
  const { name } = input
  progress.begin(willReplay ? 'pass 1 of 2, reading' : 'reading', input.size)
  // An aligner may take seconds to fill a chunk.
  const clock = setInterval(() => progress.update(done, count), 250).unref()
  run.defer(() => clearInterval(clock))

  const kept = willReplay ? new KeptInput(run.budget) : undefined
  run.defer(() => kept?.close())
  const cram = run.cramOptions(name, reference)
  const { format, header, chunks, isDirect } = await openRecords(
    input,
    { name, workers, kept },
    cram,
  )
  const replay = kept && new Replay(name, format, kept)
  const order = run.options.writeIndex ? new OrderCheck(name, header) : undefined

  const source = input.ownName && basename(input.ownName)
  const line: HeaderLine = { type: 'header', format: FORMAT_VERSION, lines: [], source }
  const codec = new Codec(format, header, name)
  yield { type: 'start', name, header, line, replay, packer: scannedPacker(codec) }

  for await (const chunk of chunks) {
    order?.seeRows(format, chunk.bytes, chunk.scan, count)
    const batch = new ChunkBatch(new ScannedChunk(chunk.bytes, chunk.scan, count, codec))
    replay?.add(chunk.place, chunk.scan.count)
    count += chunk.scan.count
    done = isDirect && input.file ? chunk.place.offset + chunk.place.length : input.reader.position
    progress.update(done, count)
    yield batch
  }
  if (input.file?.hasChanged()) throw changedInput(name)
  clearInterval(clock)
  progress.clear()
  yield { type: 'end', line: { type: 'end' } }
}

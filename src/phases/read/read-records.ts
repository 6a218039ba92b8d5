// Reading alignment files. unwrap.ts decompresses the input or decodes CRAM, and then open-sam.ts
// or open-bam.ts cuts the bytes into chunks of checked records. merge/ makes several inputs into
// one, and subset/ takes a part of one; the result of either is read like any other input.
import { basename } from 'node:path'
import { orderCheckFor } from '../../formats/index/order-check.js'
import { Codec } from '../../formats/records/codec.js'
import { scannedPacker } from '../../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { type Input, openInput } from '../../io/input.js'
import { FORMAT_VERSION, type HeaderLine } from '../../model/lines.js'
import { ChunkBatch, type Message } from '../../run/message.js'
import { changedInput, Replay } from './store/replay.js'
import type { Run } from '../../run/run.js'
import { KeptInput } from './kept-input.js'
import { openRecords } from './open-records.js'
import type { InputSettings } from './record-source.js'

/**
 * The first pass over the input. If there will be a second, it notes where each chunk lies, and
 * copies an input that cannot be read again.
 */
export async function* readRecords(settings: InputSettings, run: Run): AsyncGenerator<Message> {
  const { workers, progress } = run
  const { willReplay } = run.options
  let count = 0
  const input = await openInputs(settings, run)
  run.defer(() => input.close())
  const { name } = input
  progress.begin(willReplay ? 'pass 1 of 2, reading' : 'reading', input.size)

  const kept = willReplay ? new KeptInput(run.budget) : undefined
  run.defer(() => kept?.close())
  const cram = run.cramOptions(name, settings.reference)
  const { format, header, chunks, isDirect } = await openRecords(
    input,
    { name, workers, kept, limit: settings.head },
    cram,
  )
  const replay = kept && new Replay(name, format, kept)
  const order = orderCheckFor(run.options, name, header)
  run.inputOrder = order

  const source = input.ownName && basename(input.ownName)
  const line: HeaderLine = { type: 'header', format: FORMAT_VERSION, lines: [], source }
  const codec = new Codec(format, header, name)
  yield { type: 'start', name, header, line, replay, packer: scannedPacker(codec) }

  for await (const chunk of chunks) {
    order?.seeRows(format, chunk.bytes, chunk.scan, count)
    const batch = new ChunkBatch(new ScannedChunk(chunk.bytes, chunk.scan, count, codec))
    replay?.add(chunk.place, chunk.scan.count)
    count += chunk.scan.count
    const bytesRead =
      isDirect && input.file ? chunk.place.offset + chunk.place.length : input.reader.position
    progress.update(bytesRead, count)
    yield batch
  }
  if (input.file?.hasChanged()) throw changedInput(name)
  progress.clear()
  yield {
    type: 'end',
    line: isSubset(settings) ? { type: 'end', complete: false } : { type: 'end' },
  }
}

/** The rarer cases are imported on demand, to keep start-up quick. */
async function openInputs(settings: InputSettings, run: Run): Promise<Input> {
  const { input, reference } = settings
  if (isSubset(settings)) return (await import('./subset/open-subset.js')).openSubset(settings, run)
  if (input.length === 1) return openInput(input[0])
  return (await import('./merge/open-merged.js')).openMerged(input, reference, run)
}

function isSubset({ head, region }: InputSettings): boolean {
  return head !== undefined || region.length > 0
}

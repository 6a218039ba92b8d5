// Reading alignment files. unwrap.ts decompresses the input or decodes CRAM, and then open-sam.ts
// or open-bam.ts cuts the bytes into chunks of checked records. merge/ makes several inputs into
// one, and subset/ takes a part of one; the result of either is read like any other input.
import { basename } from 'node:path'
import { orderCheckFor } from '../../formats/index/order-check.js'
import type { Codec } from '../../formats/records/codec.js'
import { type Input, openInput } from '../../io/input.js'
import { type EndLine, FORMAT_VERSION } from '../../model/lines.js'
import type { Start } from '../../run/line-stream.js'
import type { Run } from '../../run/run.js'
import { openRecords } from './open-records.js'
import type { Chunk, InputSettings, ReadContext } from './record-source.js'
import { KeptInput } from './store/kept-input.js'
import { changedInput } from './store/reload.js'

export interface InputChunk extends Chunk {
  /** Whether all records so far are in the order of the output. Without --sort they always are. */
  isInOrder: boolean
}

export interface AlignmentFile extends Start {
  codec: Codec
  chunks: AsyncIterable<InputChunk>
  endLine: EndLine
  /** In a replay, the input's file, or the copy that is made of a pipe as it is read. */
  kept: KeptInput | undefined
}

/** Reads the header of the input. Its records are read as they are asked for. */
export async function openAlignments(settings: InputSettings, run: Run): Promise<AlignmentFile> {
  const { workers, progress } = run
  const { willReplay } = run.options
  const input = await openInputs(settings, run)
  run.defer(() => input.close())
  const { name } = input
  progress.begin(willReplay ? 'pass 1 of 2, reading' : 'reading', input.size)

  const kept = willReplay ? new KeptInput(run.budget) : undefined
  const cram = run.cramOptions(name, settings.reference)
  const context: ReadContext = { name, workers, kept, limit: settings.head }
  const source = await openRecords(input, context, cram)
  const { codec, isDirect } = source
  const { header } = codec
  const order = orderCheckFor(run.options, name, header)

  async function* chunks(): AsyncGenerator<InputChunk> {
    for await (const { records, location } of source.chunks) {
      order?.seeChunk(records)
      const count = records.firstIndex + records.scan.count
      const isFile = isDirect && input.file
      progress.update(isFile ? location.offset + location.length : input.reader.position, count)
      yield { records, location, isInOrder: order?.isSorted ?? true }
    }
    if (input.file?.hasChanged()) throw changedInput(name)
    progress.clear()
  }

  return {
    name,
    header,
    line: {
      type: 'header',
      format: FORMAT_VERSION,
      lines: [],
      source: input.ownName && basename(input.ownName),
    },
    codec,
    chunks: chunks(),
    endLine: isSubset(settings) ? { type: 'end', complete: false } : { type: 'end' },
    kept,
  }
}

/** The rarer cases are imported on demand, to keep start-up quick. */
async function openInputs(settings: InputSettings, run: Run): Promise<Input> {
  const { input, reference } = settings
  if (isSubset(settings)) return (await import('./subset/open-subset.js')).openSubset(settings, run)
  if (input.length === 1) return openInput(input[0], run.signal)
  return (await import('./merge/open-merged.js')).openMerged(input, reference, run)
}

function isSubset({ head, region }: InputSettings): boolean {
  return head !== undefined || region.length > 0
}

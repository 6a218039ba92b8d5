// The library's API for single stages: each is an object stream of wire-format lines.
import type { Message } from '../run/message.js'
import { Run } from '../run/run.js'
import type { Stage } from '../run/stage.js'
import { objectStream } from './object-stream.js'
import { decodeChunks } from '../phases/read/lines/read-wire.js'
import { withText } from '../phases/write/with-text.js'
import { ChunkWriter } from '../io/chunk-writer.js'
import { stageSettings } from './options.js'
import type {
  Annotate5pOptions,
  DedupKeyOptions,
  PairGroupOptions,
  PickBestOptions,
  SamParseOptions,
  SamWriteOptions,
} from './option-types.js'
import { lineStagesWithNotes } from '../pipeline/provenance.js'
import { annotate5p as annotating } from '../stages/annotate-5p.js'
import { dedupKey as keying } from '../stages/dedup-key.js'
import { acceptedBy, writesLines } from '../stages/index.js'
import { pairGroup as pairing } from '../stages/pair-group.js'
import { pickBest as picking } from '../stages/pick-best.js'
import { samParse as parsing } from '../stages/sam-parse.js'
import { samWrite as writing } from '../stages/sam-write.js'
import type { StageDefinition } from '../stages/table/define-stage.js'
import type { LineSource, LineTransform, Writable } from './stream-types.js'

/** Reads SAM, BAM or CRAM, and makes a header line, alignment lines and an end line. */
export function samParse(options: SamParseOptions = {}): LineSource {
  return lineStream(parsing, options).end()
}

/** Adds `end`, `fivePrime`, `strand` and `totalQuality` to alignment lines. */
export function annotate5p(options: Annotate5pOptions = {}): LineTransform {
  return lineStream(annotating, options)
}

/** Joins annotated alignment lines into template lines. */
export function pairGroup(options: PairGroupOptions = {}): LineTransform {
  return lineStream(pairing, options)
}

/** Adds `library`, `dedupKey` and `endKeys` to template lines. */
export function dedupKey(options: DedupKeyOptions = {}): LineTransform {
  return lineStream(keying, options)
}

/** Removes or marks the duplicates among keyed template lines. */
export function pickBest(options: PickBestOptions = {}): LineTransform {
  return lineStream(picking, options)
}

/** Writes alignment or template lines as SAM, BAM, CRAM or Parquet. */
export function samWrite(options: SamWriteOptions = {}): Writable {
  return lineStream(writing, options).resume()
}

function lineStream(definition: StageDefinition, options: unknown): LineTransform {
  const settings = stageSettings(definition, options)
  const run = new Run(settings)
  const name = `the input of ${definition.name}`

  async function* messages(chunks: AsyncIterable<Buffer>): AsyncGenerator<Message> {
    let stage: Stage | undefined
    const input =
      definition.takes.length > 0 ? decodeChunks(chunks, name, acceptedBy(definition)) : []
    for await (const message of input) {
      stage ??= (await lineStagesWithNotes([definition], settings as never, run))[0]
      yield* stage.step(message)
    }
    stage ??= (await lineStagesWithNotes([definition], settings as never, run))[0]
    yield* stage.finish()
    await run.commit()
  }

  return objectStream(name, async function* (chunks) {
    for await (const message of messages(chunks)) {
      if (writesLines(definition)) {
        yield await withText(message, (text) => new ChunkWriter().append(text).take())
      }
      if ('release' in message) message.release?.()
    }
  }).on('close', () => void run.close())
}

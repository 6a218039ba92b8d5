// The stages for programs: object streams of the lines of the wire format.
import type { Readable, Transform, Writable } from 'node:stream'
import type { Message } from './formats/message.js'
import { WireDecoder } from './formats/ndjson/decoder.js'
import type { WireStage } from './formats/ndjson/diets.js'
import { withText } from './formats/ndjson/write.js'
import type { Line } from './model/lines.js'
import {
  checkOptions,
  type CommonOptions,
  type DedupKeyOptions,
  type PairGroupOptions,
  type PickBestOptions,
  type SamParseOptions,
  type SamWriteOptions,
} from './options.js'
import { StageMaker } from './setup/stages.js'
import { Run } from './stages/plumbing/run.js'
import type { Stage } from './stages/plumbing/stage.js'
import { type Filter, type Items, toStream } from './stages/plumbing/stream.js'

/** Reads SAM, BAM or CRAM, and makes a header line, alignment lines and an end line. */
export function samParse(options: SamParseOptions = {}): Readable {
  const settings = checkOptions(options)
  const run = new Run(settings)
  const parser = new StageMaker(settings, run).samParse()
  return closing(run, {
    step: (input: string) => objectsOf(parser.step(input)),
    finish: () => [],
  }).end(settings.input)
}

/** Adds `end`, `fivePrime`, `strand` and `totalQuality` to alignment lines. */
export function annotate5p(options: CommonOptions = {}): Transform {
  return lineStream('annotate-5p', options)
}

/** Joins annotated alignment lines into template lines. */
export function pairGroup(options: PairGroupOptions = {}): Transform {
  return lineStream('pair-group', options)
}

/** Adds `library`, `dedupKey` and `endKeys` to template lines. */
export function dedupKey(options: DedupKeyOptions = {}): Transform {
  return lineStream('dedup-key', options)
}

/** Removes or marks the duplicates among keyed template lines. */
export function pickBest(options: PickBestOptions = {}): Transform {
  return lineStream('pick-best', options)
}

/** Writes alignment or template lines as SAM, BAM, CRAM or Parquet. */
export function samWrite(options: SamWriteOptions = {}): Writable {
  return lineStream('sam-write', options).resume()
}

function lineStream(name: WireStage, options: CommonOptions): Transform {
  const settings = checkOptions(options)
  const run = new Run(settings)
  const decoder = new WireDecoder(`the input of ${name}`, name)
  let made: Stage | undefined
  let lineNumber = 0

  async function* feed(messages: Message[]): AsyncGenerator<Line> {
    made ??= await new StageMaker(settings, run).alone(name)
    for (const message of messages) yield* objectsOf(made.step(message))
  }

  return closing(run, {
    step: (value: unknown) => feed(decoder.decode([{ value, lineNumber: ++lineNumber }])),
    async *finish() {
      yield* feed(decoder.finish())
      yield* objectsOf(made!.finish())
      await run.commit()
    },
  })
}

async function* objectsOf(messages: Items<Message>): AsyncGenerator<Line> {
  for await (const message of messages) {
    const text = await withText(message, (bytes) => bytes.toString('latin1'))
    for (const line of text.split('\n').slice(0, -1)) yield JSON.parse(line) as Line
    if ('release' in message) message.release?.()
  }
}

function closing<In>(run: Run, filter: Filter<In, Line>): Transform {
  return toStream(filter).on('close', () => void run.close())
}

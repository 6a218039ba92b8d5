// A stage as a stream of line objects. The stage itself reads and writes NDJSON text, in batches.
// Objects are made only for a reader that is not one of these streams: parsing and serializing them
// takes longer than the stages' own work.
import type { Readable, Transform } from 'node:stream'
import { objectTransform } from 'through2'
import { findNonJson } from '../formats/ndjson/non-json.js'
import { returnBuffer } from '../io/buffer-pool.js'
import { ChunkWriter } from '../io/chunk-writer.js'
import { NEWLINE } from '../io/read-lines.js'
import { DedupError } from '../util/errors.js'
import { stringify } from '../util/json.js'

/** A stage that reads and yields chunks of complete NDJSON lines, in borrowed buffers. */
export type TextStage = (chunks: AsyncIterable<Buffer>) => AsyncIterable<Buffer>

/** Lines that one of these streams writes to the next, in a borrowed buffer. */
class TextBatch {
  constructor(readonly text: Buffer) {}
}

/** A stream writes this to itself, to end a batch when no more lines are ready. */
const END_OF_BATCH = Symbol('end of batch')

/** Maps each stream made by `objectStream` to the other such streams that it is piped to. */
const pipes = new WeakMap<Readable, Set<Transform>>()

/**
 * Wraps a stage as an object stream. `name` is the name of its input in error messages. `cleanUp`
 * runs when the stream is destroyed.
 */
export function objectStream(
  name: string,
  stage: TextStage,
  cleanUp: () => Promise<void>,
): Transform {
  async function* transform(values: AsyncIterable<unknown>): AsyncGenerator<unknown> {
    // through2 calls this before it returns the stream.
    await Promise.resolve()
    if (stream.destroyed) return
    for await (const text of stage(chunksOf(values, stream, name))) {
      let start = 0
      while (start < text.length && !onlyReaderOf(stream)) {
        const end = text.indexOf(NEWLINE, start)
        yield JSON.parse(text.toString('latin1', start, end))
        start = end + 1
      }
      if (start === text.length) returnBuffer(text)
      else {
        const rest = new TextBatch(text.copyWithin(0, start).subarray(0, text.length - start))
        await new Promise((done) => onlyReaderOf(stream)!.write(rest, done))
      }
      if (stream.destroyed) return
    }
  }
  function destroy(error: Error | null, done: (error: Error | null) => void): void {
    cleanUp().then(
      () => done(error),
      (failure: Error) => done(error ?? failure),
    )
  }
  const stream = objectTransform({ highWaterMark: 2, destroy }, transform) as unknown as Transform
  pipes.set(stream, new Set())
  return stream
    .on('pipe', (source: Readable) => pipes.get(source)?.add(stream))
    .on('unpipe', (source: Readable) => pipes.get(source)?.delete(stream))
}

/**
 * Returns the `objectStream` that this stream is piped to, if that is its only consumer and no
 * lines are buffered. Text can then be written to it directly, without parsing.
 */
function onlyReaderOf(stream: Transform): Transform | undefined {
  const readers = pipes.get(stream)!
  if (readers.size !== 1 || !stream.readableFlowing || stream.readableLength > 0) return undefined
  // A pipe listens for 'data', and so does anyone who looks at the lines or edits them.
  return stream.listenerCount('data') === 1 ? [...readers][0] : undefined
}

async function* chunksOf(
  values: AsyncIterable<unknown>,
  stream: Transform,
  name: string,
): AsyncGenerator<Buffer> {
  const out = new ChunkWriter()
  let lineCount = 0
  for await (const value of values) {
    if (value instanceof TextBatch || value === END_OF_BATCH) {
      if (out.length > 0) yield out.take()
      if (value === END_OF_BATCH) continue
      lineCount += countLines(value.text)
      yield value.text
      continue
    }
    if (out.length === 0) setImmediate(() => stream.writable && stream.write(END_OF_BATCH))
    out.appendText(textOf(value, name, ++lineCount)).appendText('\n')
    if (out.isFull) yield out.take()
  }
  // through2 also ends the iteration over the values of a stream that has failed, and the stage
  // must not finish then.
  if (stream.destroyed) throw new Error('the stream was destroyed')
  if (out.length > 0) yield out.take()
}

function textOf(line: unknown, name: string, lineNumber: number): string {
  const fault = findNonJson(line)
  if (!fault) return stringify(line ?? null)
  throw new DedupError(`${name}, line ${lineNumber}`, {
    cause: `bad ${fault.path || 'line'}: expected a JSON value, found ${fault.found}`,
    remedy:
      'A line may hold strings, finite numbers, booleans, null, arrays and plain objects. Convert the field to one of those, or delete it.',
  })
}

function countLines(text: Buffer): number {
  let count = 0
  for (let at = 0; (at = text.indexOf(NEWLINE, at) + 1) > 0;) count++
  return count
}

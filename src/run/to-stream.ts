import type { Transform } from 'node:stream'
import { objectTransform } from 'through2'

export type Items<Item> = Iterable<Item> | AsyncIterable<Item>

/** Turns each input into any number of outputs, and may have more once the input has ended. */
export interface Filter<In, Out> {
  step(item: In): Items<Out>
  finish(): Items<Out>
}

/** A filter as a through2 stream, which waits for its reader between one output and the next. */
export function toStream<In, Out>(filter: Filter<In, Out>): Transform {
  async function* transform(items: AsyncIterable<In>): AsyncGenerator<Out> {
    for await (const item of items) yield* filter.step(item)
    // through2 also ends the iteration when the stream has failed. `finish` must not run then.
    if (!stream.destroyed) yield* filter.finish()
  }
  const stream = objectTransform({ highWaterMark: 1 }, transform) as unknown as Transform
  return stream
}

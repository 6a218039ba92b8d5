import type { Transform } from 'node:stream'
import { objectTransform } from 'through2'

export type Items<Item> = Iterable<Item> | AsyncIterable<Item>

/** Turns each input into any number of outputs, and may have more once the input has ended. */
export interface Filter<In, Out> {
  step(item: In): Items<Out>
  finish(): Items<Out>
}

/**
 * A filter as a through2 stream. A filter can make a whole file's output at one step, so this waits
 * for the reader between one output and the next.
 */
export function toStream<In, Out>(filter: Filter<In, Out>): Transform {
  let wake: (() => void) | undefined

  async function pump(make: () => Items<Out>): Promise<void> {
    for await (const item of make()) {
      if (!stream.push(item) && !stream.destroyed) await new Promise<void>((done) => (wake = done))
      if (stream.destroyed) return
    }
  }

  const stream = objectTransform(
    { highWaterMark: 1 },
    (item: In, _encoding: unknown, done: (error?: Error) => void) => {
      pump(() => filter.step(item)).then(() => done(), done)
    },
    (done: (error?: Error) => void) => {
      pump(() => filter.finish()).then(() => done(), done)
    },
  ) as unknown as Transform
  const read = stream._read.bind(stream)
  stream._read = (size): void => {
    wake?.()
    read(size)
  }
  return stream.on('close', () => wake?.())
}

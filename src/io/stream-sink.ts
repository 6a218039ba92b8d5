import type { Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { DedupError, reasonOf } from '../util/errors.js'

export const STREAM_NAME = 'the output stream'

/** Writes to a Writable that a user of the library gave, and waits for each write. */
export class StreamSink {
  /**
   * Rejects when the stream fails or closes early. In that case the callback of a pending write may
   * never be called.
   */
  private readonly ended: Promise<void>
  private failWrite: ((error: unknown) => void) | undefined

  constructor(private readonly stream: Writable) {
    this.ended = finished(stream, { readable: false })
    this.ended.catch((error: unknown) => this.failWrite?.(error))
  }

  write(bytes: Uint8Array): Promise<void> {
    const { stream } = this
    return new Promise((done, fail) => {
      this.failWrite = fail
      if (stream.errored) throw stream.errored
      // Write a copy, because the stream may keep the chunk and we reuse our buffers.
      stream.write(Buffer.from(bytes), (error) => (error ? fail(error) : done()))
    })
  }

  async end(): Promise<void> {
    if (isOwnedByProcess(this.stream)) return
    this.stream.end()
    await this.ended
  }
}

export function failedStream(error: unknown): DedupError {
  const failure = new DedupError(STREAM_NAME, {
    code: 'ERR_WRITE',
    cause: `cannot write it: ${reasonOf(error)}`,
    remedy: 'Check whatever reads it, and run again.',
  })
  return Object.assign(failure, { cause: error })
}

/**
 * Whether this is standard output or standard error. As in Node's `pipeline`, those are never
 * ended.
 */
export function isOwnedByProcess(stream: object): boolean {
  return 'fd' in stream && (stream.fd === 1 || stream.fd === 2)
}

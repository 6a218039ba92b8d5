// Reads an http(s) URL. get.ts makes one request, replies.ts checks the response headers, and
// faults.ts decides which failures to retry. This file combines them into one stream of bytes.
// undici is slow to load, so this file must only be imported on demand.
import { pipeline, Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { createBrotliDecompress, createInflate } from 'node:zlib'
import { DedupError, errorCode, reasonOf } from '../../util/errors.js'
import { withoutSecrets } from '../../util/urls.js'
import { canPass, PassingFault, remedyFor } from './faults.js'
import { get } from './get.js'
import { checkIsRest, checkStatus, type Headers, sizeOf, validatorOf } from './replies.js'

const DEFAULT_STALL_SECONDS = 30
const MAX_TIMER_MS = 2 ** 31 - 1
const MAX_RETRIES = 3
const FIRST_PAUSE_SECONDS = 0.25
const MAX_PAUSE_SECONDS = 60

/**
 * How long one address of a host may take to connect, before Node gives it up for the next. It
 * doubles with each retry. Node's own 250 ms is too short for a distant server.
 */
const FIRST_CONNECT_MS = 2000

/**
 * Decoders by Content-Encoding. gzip is not listed, and is detected later from the bytes, because
 * servers also label an unmodified BAM file as gzip-encoded.
 */
const DECODERS = new Map([
  ['br', createBrotliDecompress],
  ['deflate', createInflate],
])

/**
 * Downloads an http(s) URL. It resumes after a broken connection, and fails if it can detect that
 * the download is incomplete.
 */
export class Download {
  readonly name: string
  /** The file's size in bytes, if the server reports it. */
  size: number | undefined
  /** The headers of the response that delivered the first bytes. */
  private first: Headers | undefined
  private body!: AsyncIterator<Buffer>
  private received = 0
  private retries = 0
  private connection = new AbortController()
  private readonly closed = new AbortController()

  constructor(private readonly url: string) {
    this.name = withoutSecrets(url)
  }

  async open(): Promise<AsyncIterable<Buffer>> {
    await this.connect().catch((error: unknown) => this.recover(error))
    const decoder = DECODERS.get(String(this.first!['content-encoding']).trim().toLowerCase())
    if (!decoder) return this.chunks()
    return pipeline(Readable.from(this.chunks()), decoder(), () => undefined)
  }

  close(): void {
    this.closed.abort()
    this.connection.abort()
  }

  private async *chunks(): AsyncGenerator<Buffer> {
    for (;;) {
      const next = await this.nextChunk().catch((error: unknown) => {
        // An error with a code counts as transient. A stall has no code, so it ends the download.
        return this.recover(errorCode(error) ? new PassingFault(reasonOf(error)) : error)
      })
      if (next === undefined) continue
      if (next.done) return
      this.received += next.value.length
      this.retries = 0
      yield next.value
    }
  }

  private async nextChunk(): Promise<IteratorResult<Buffer>> {
    const next = await this.unlessStalled(this.body.next())
    if (next.done && this.size !== undefined && this.received !== this.size) {
      throw new PassingFault(`the server sent ${this.received} of ${this.size} bytes`)
    }
    return next
  }

  /** Requests the part of the file that has not been received yet. */
  private async connect(): Promise<void> {
    const headers: Record<string, string> = { 'accept-encoding': 'identity' }
    if (this.received > 0) {
      headers.range = `bytes=${this.received}-`
      headers['if-range'] = validatorOf(this.first)!
    }
    this.connection = new AbortController()
    const reply = await this.unlessStalled(
      get(this.url, headers, {
        signal: this.connection.signal,
        connectMs: FIRST_CONNECT_MS * 2 ** this.retries,
      }),
    )
    checkStatus(reply)
    if (this.received === 0) {
      this.first = reply.headers
      this.size = undefined
    }
    checkIsRest(reply, { start: this.received, size: this.size, first: this.first! })
    this.size ??= sizeOf(reply)
    this.body = reply.body
  }

  /** Waits and reconnects if the error may be transient. Otherwise throws a DedupError. */
  private async recover(error: unknown): Promise<undefined> {
    this.connection.abort()
    const canResume = this.received === 0 || validatorOf(this.first) !== undefined
    if (!canPass(error) || !canResume || this.retries === MAX_RETRIES) {
      throw new DedupError(this.name, {
        code: 'ERR_READ',
        cause: `the download ${this.first ? 'ended early' : 'failed'}: ${withoutSecrets(reasonOf(error))}`,
        remedy: remedyFor(error),
      })
    }
    const asked = error instanceof PassingFault ? error.seconds : 0
    const seconds = Math.max(asked, FIRST_PAUSE_SECONDS * 3 ** this.retries++)
    await sleep(1000 * Math.min(seconds, MAX_PAUSE_SECONDS), undefined, this.closed)
    await this.connect().catch((next: unknown) => this.recover(next))
  }

  /** Only time spent waiting for the server counts toward a stall. */
  private unlessStalled<T>(step: Promise<T>): Promise<T> {
    const given = Number(process.env.SAM_DEDUP_STALL_SECONDS)
    const seconds = given > 0 ? given : DEFAULT_STALL_SECONDS
    return new Promise((done, fail) => {
      const stall = (): void => fail(new Error(`it stalled for ${seconds} seconds`))
      const timer = setTimeout(stall, Math.min(1000 * seconds, MAX_TIMER_MS))
      void step.then(done, fail).finally(() => clearTimeout(timer))
    })
  }
}

import { STATUS_CODES } from 'node:http'
import { pipeline, Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { createBrotliDecompress, createInflate } from 'node:zlib'
import { DedupError, errorCode, reasonOf } from '../util/errors.js'
import { withoutSecrets } from '../util/urls.js'
import { get, type Reply } from './http.js'

const DEFAULT_STALL_SECONDS = 30
const MAX_TIMER_MS = 2 ** 31 - 1
const MAX_RETRIES = 3
const FIRST_PAUSE_SECONDS = 0.25
const MAX_PAUSE_SECONDS = 60
const PASSING_FAULTS = ['ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'EAI_AGAIN', 'UND_ERR_SOCKET']

/** gzip is left to the reader, since servers also put that label on BAM that they send as it is. */
const DECODERS = new Map([
  ['br', createBrotliDecompress],
  ['deflate', createInflate],
])

/** A failure that may be over after a pause. */
class PassingFault extends Error {
  constructor(
    message: string,
    readonly seconds = 0,
  ) {
    super(message)
  }
}

/** The bytes at an http(s) URL, whole or not at all. */
export class Download {
  readonly name: string
  /** In bytes, where the server tells. */
  size: number | undefined
  private first: Reply['headers'] | undefined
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
    const decoder = DECODERS.get(String(this.first!['content-encoding']))
    if (!decoder) return this.chunks()
    return pipeline(Readable.from(this.chunks()), decoder(), () => undefined)
  }

  close(): void {
    this.closed.abort()
    this.connection.abort()
  }

  private async *chunks(): AsyncGenerator<Buffer> {
    for (;;) {
      const next = await this.unlessStalled(this.body.next()).catch((error: unknown) => {
        // Whatever breaks a body is worth another try, but a stall has used up our patience.
        return this.recover(errorCode(error) ? new PassingFault(reasonOf(error)) : error)
      })
      if (next === undefined) continue
      if (next.done) return
      this.received += next.value.length
      this.retries = 0
      yield next.value
    }
  }

  /** Asks for what has not come yet. */
  private async connect(): Promise<void> {
    const headers: Record<string, string> = { 'accept-encoding': 'identity' }
    if (this.received > 0) {
      headers.range = `bytes=${this.received}-`
      headers['if-range'] = validatorOf(this.first)!
    }
    this.connection = new AbortController()
    const reply = await this.unlessStalled(get(this.url, headers, this.connection.signal))
    checkStatus(reply)
    if (this.received === 0) {
      if (reply.statusCode === 206 && !isRest(reply, 0)) {
        throw new Error('the server sent only a part of the file')
      }
      this.first = reply.headers
      this.size = Number(reply.headers['content-length']) || undefined
    } else if (validatorOf(reply.headers) !== validatorOf(this.first)) {
      throw new Error('the file changed on the server before it could be resumed')
    } else if (!isRest(reply, this.received)) throw new Error('the server cannot resume it')
    this.body = reply.body[Symbol.asyncIterator]() as AsyncIterator<Buffer>
  }

  /** Connects again after a fault that may pass, and else throws. */
  private async recover(error: unknown): Promise<undefined> {
    this.connection.abort()
    const mayPass = error instanceof PassingFault || PASSING_FAULTS.includes(errorCode(error) ?? '')
    const canResume = this.received === 0 || validatorOf(this.first) !== undefined
    if (!mayPass || !canResume || this.retries === MAX_RETRIES) {
      throw new DedupError(this.name, {
        cause: `the download ${this.first ? 'ended early' : 'failed'}: ${withoutSecrets(reasonOf(error))}`,
        remedy: 'Check the URL and try again, or download the file first.',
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

function checkStatus({ statusCode, headers }: Reply): void {
  if (statusCode >= 200 && statusCode < 300) return
  const message = `the server answered ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim()
  if (statusCode !== 429 && statusCode < 500) throw new Error(message)
  throw new PassingFault(message, Number(headers['retry-after']) || 0)
}

/** What tells one version of a file from the next. A weak ETag does not (RFC 9110, 13.1.5). */
function validatorOf(headers: Reply['headers'] = {}): string | undefined {
  const { etag, 'last-modified': modified } = headers
  return (etag && !String(etag).startsWith('W/') ? etag : modified)?.toString()
}

/** Whether a reply holds the file from `start` to its end. */
function isRest({ statusCode, headers }: Reply, start: number): boolean {
  const range = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(String(headers['content-range'])) ?? []
  const [from, to, size] = range.slice(1).map(Number)
  const length = Number(headers['content-length'] ?? size - from)
  return statusCode === 206 && from === start && to + 1 === size && length === size - from
}

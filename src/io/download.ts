import { DedupError, reasonOf } from '../util/errors.js'
import { ByteReader } from './byte-reader.js'

const DEFAULT_STALL_SECONDS = 30

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location)
}

/** Messages, the wire and the @PG line leave out a URL's query and user, which often hold secrets. */
export function withoutSecrets(location: string): string {
  return isUrl(location) ? location.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//') : location
}

export async function download(
  url: string,
): Promise<{ reader: ByteReader; size?: number; close(): void }> {
  const name = withoutSecrets(url)
  const seconds = Number(process.env.SAM_DEDUP_STALL_SECONDS) || DEFAULT_STALL_SECONDS
  const aborter = new AbortController()

  /** Only time spent waiting for the server counts toward a stall. */
  async function waitFor<T>(failure: string, step: () => Promise<T>): Promise<T> {
    const stall = (): void => aborter.abort(new Error(`it stalled for ${seconds} seconds`))
    const timer = setTimeout(stall, seconds * 1000)
    try {
      return await step()
    } catch (error) {
      aborter.abort()
      throw new DedupError(name, {
        cause: `${failure}: ${reasonOf((error as Error).cause ?? error).replaceAll(url, name)}`,
        remedy: 'Check the URL and try again, or download the file first.',
      })
    } finally {
      clearTimeout(timer)
    }
  }

  const response = await waitFor('the download failed', async () => {
    const headers = { 'accept-encoding': 'identity' }
    const answer = await fetch(url, { headers, signal: aborter.signal })
    if (!answer.ok) throw new Error(`the server answered ${answer.status} ${answer.statusText}`)
    return answer
  })

  async function* chunks(): AsyncGenerator<Uint8Array> {
    const body = (response.body as ReadableStream<Uint8Array> | null)?.getReader()
    while (body) {
      const { done, value } = await waitFor('the download ended early', () => body.read())
      if (done) return
      yield value
    }
  }

  const size = Number(response.headers.get('content-length')) || undefined
  const reader = ByteReader.from(chunks())
  return { reader, size, close: () => aborter.abort() }
}

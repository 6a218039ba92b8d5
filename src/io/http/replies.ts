// What the status and headers of a reply say about the file (RFC 9110).
import { STATUS_CODES } from 'node:http'
import { PassingFault } from './faults.js'

export type Headers = Record<string, string | string[] | undefined>

export interface Reply {
  statusCode: number
  headers: Headers
  body: AsyncIterator<Buffer>
}

const PARTIAL_CONTENT = 206
/** Request Timeout and Too Many Requests. All of 5xx is transient too. */
const TRANSIENT = [408, 429]

export function checkStatus({ statusCode, headers }: Reply): void {
  if (statusCode >= 200 && statusCode < 300) return
  const message = `the server answered ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim()
  if (!TRANSIENT.includes(statusCode) && statusCode < 500) throw new Error(message)
  throw new PassingFault(message, secondsToWait(headers))
}

/** Retry-After is a number of seconds or a date. A date counts from the server's own clock. */
export function secondsToWait({ 'retry-after': after, date }: Headers): number {
  if (!Number.isNaN(Number(after))) return Number(after)
  const now = Date.parse(String(date)) || Date.now()
  return Math.max((Date.parse(String(after)) - now) / 1000 || 0, 0)
}

/**
 * The ETag or Last-Modified value that identifies this version of the file. A weak ETag cannot be
 * used in If-Range (13.1.5).
 */
export function validatorOf(headers: Headers = {}): string | undefined {
  const { etag, 'last-modified': modified } = headers
  return (etag && !String(etag).startsWith('W/') ? etag : modified)?.toString()
}

/** The size of the whole file, if the reply gives it. */
export function sizeOf({ statusCode, headers }: Reply): number | undefined {
  const size = statusCode === PARTIAL_CONTENT ? rangeOf(headers).size : headers['content-length']
  return Number(size) || undefined
}

/**
 * Throws unless the reply holds the file from `start` to its end, and is for the same version of
 * the file as the first reply, whose headers are `first`.
 */
export function checkIsRest(
  reply: Reply,
  { start, size, first }: { start: number; size: number | undefined; first: Headers },
): void {
  const { statusCode, headers } = reply
  const sizeNow = sizeOf(reply)
  const hasOtherSize = size !== undefined && sizeNow !== undefined && sizeNow !== size
  if (hasOtherSize || isOtherVersion(first, headers)) {
    throw new Error('the file changed on the server before it could be resumed')
  }
  if (statusCode === PARTIAL_CONTENT ? isRangeToEnd(headers, start) : start === 0) return
  throw new Error(
    start === 0 ? 'the server sent only a part of the file' : 'the server cannot resume it',
  )
}

/**
 * A missing ETag or Last-Modified does not count as a change. A 206 response may omit them, since
 * the server sends it only if our If-Range still matches (15.3.7).
 */
function isOtherVersion(first: Headers, now: Headers): boolean {
  const name = validatorOf(first) === first.etag ? 'etag' : 'last-modified'
  return now[name] !== undefined && String(now[name]) !== String(first[name])
}

function isRangeToEnd(headers: Headers, start: number): boolean {
  const { from, to, size } = rangeOf(headers)
  const length = Number(headers['content-length'] ?? size - from)
  return from === start && to + 1 === size && length === size - from
}

function rangeOf(headers: Headers): { from: number; to: number; size: number } {
  const range = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(String(headers['content-range'])) ?? []
  const [from, to, size] = range.slice(1).map(Number)
  return { from, to, size }
}

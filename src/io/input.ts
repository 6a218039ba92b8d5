// Opens any input as a ByteReader: a file, a pipe (pipe-reader.ts), a URL (http/) or a Readable. Callers then
// undo its compression and encoding with decode.ts, and read it into buffers from buffer-pool.ts.
import { closeSync, createReadStream, fstatSync, open, read, readSync, statSync } from 'node:fs'
import type { Readable } from 'node:stream'
import { promisify } from 'node:util'
import { attempt, DedupError, type Problem, reasonOf } from '../util/errors.js'
import { isUrl } from '../util/urls.js'
import { CHUNK_BYTES } from './buffer-pool.js'
import { ByteReader } from './byte-reader.js'
import { PipeReader } from './pipe-reader.js'
import { StdinReader } from './stdin-reader.js'

/** A path, an http(s) URL, `-`, or a Readable. */
export type InputLocation = string | Readable

export interface Input {
  /** For messages. */
  name: string
  /** The path or URL, from which a sample name may be taken. A pipe has none. */
  ownName?: string
  reader: ByteReader
  /** In bytes, where that is known. */
  size?: number
  /** Set for a regular file, which can be read again. */
  file?: InputFile
  close(): void
}

export interface InputFile {
  fd: number
  hasChanged(): boolean
}

export function isStandardInput(location: InputLocation): boolean {
  return location === '-' || location === '/dev/stdin'
}

export function isFile(path: string): boolean {
  return attempt(() => statSync(path).isFile()) ?? false
}

/** `signal` ends the wait for a server's answer. With `readsAhead`, a thread reads a long standard input. */
export async function openInput(
  location: InputLocation,
  signal?: AbortSignal,
  { readsAhead = false } = {},
): Promise<Input> {
  if (typeof location !== 'string') return fromStream('the input stream', location)
  if (isStandardInput(location)) {
    if (!isPipe(0)) return fromStream('stdin', process.stdin)
    return fromPipe('stdin', readsAhead ? new StdinReader() : new PipeReader(0))
  }
  if (isUrl(location)) return fromUrl(location, signal)
  try {
    const fd = await promisify(open)(location, 'r')
    if (isPipe(fd)) return fromPipe(location, new PipeReader(fd))
    return fstatSync(fd).isFile()
      ? fromFile(location, fd)
      : fromStream(location, createReadStream('', { fd }))
  } catch (error) {
    throw unreadable(location, error)
  }
}

function fromFile(name: string, fd: number): Input {
  const { size, mtimeMs } = fstatSync(fd)
  let position = 0
  // Each read passes an explicit position. So a read that runs after `fd` is closed cannot move the
  // offset of another file that has been given the same descriptor.
  const reader = new ByteReader(async (into) => {
    try {
      // An asynchronous read is worth its overhead only when it is large.
      const count =
        into.length < CHUNK_BYTES / 2
          ? readSync(fd, into, 0, into.length, position)
          : (await promisify(read)(fd, into, 0, into.length, position)).bytesRead
      position += count
      return count
    } catch (error) {
      throw unreadable(name, error)
    }
  })
  const hasChanged = (): boolean => {
    const now = fstatSync(fd)
    return now.size !== size || now.mtimeMs !== mtimeMs
  }
  const close = (): void => closeSync(fd)
  return { name, ownName: name, reader, size, file: { fd, hasChanged }, close }
}

function isPipe(fd: number): boolean {
  const stats = fstatSync(fd)
  return stats.isFIFO() || stats.isSocket()
}

function fromPipe(name: string, pipe: PipeReader | StdinReader): Input {
  const reader = new ByteReader((into, isEnough) =>
    pipe.read(into, isEnough).catch((error: unknown) => Promise.reject(unreadable(name, error))),
  )
  return { name, reader, close: () => pipe.close() }
}

async function fromUrl(url: string, signal: AbortSignal | undefined): Promise<Input> {
  const download = new (await import('./http/download.js')).Download(url)
  signal?.throwIfAborted()
  const close = (): void => download.close()
  signal?.addEventListener('abort', close)
  const body = await download.open().finally(() => signal?.removeEventListener('abort', close))
  const reader = readerOf(download.name, body)
  const { name, size } = download
  return { name, ownName: name, reader, size, close }
}

function fromStream(name: string, stream: Readable): Input {
  return { name, reader: readerOf(name, stream), close: () => stream.destroy() }
}

function readerOf(name: string, stream: AsyncIterable<unknown>): ByteReader {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of stream) {
        if (typeof chunk === 'string') yield Buffer.from(chunk)
        else if (chunk instanceof Uint8Array) yield chunk
        else throw new Error('it gives objects, where bytes or text are needed')
      }
    } catch (error) {
      if (error instanceof DedupError) throw error
      throw unreadable(name, error, 'Check whatever feeds it, and run again.')
    }
  }
  return ByteReader.from(chunks())
}

export function unreadable(
  name: string,
  error: unknown,
  remedy = 'Check the path of the input and its permissions.',
): DedupError {
  const problem: Problem = { code: 'ERR_READ', cause: `cannot read it: ${reasonOf(error)}`, remedy }
  return Object.assign(new DedupError(name, problem), { cause: error })
}

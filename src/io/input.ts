import { closeSync, createReadStream, fstatSync, open, read, readSync } from 'node:fs'
import type { Readable } from 'node:stream'
import { promisify } from 'node:util'
import { DedupError, reasonOf } from '../util/errors.js'
import { CHUNK_BYTES } from './buffer-pool.js'
import { ByteReader } from './byte-reader.js'
import { download, isUrl, withoutSecrets } from './download.js'
import { PipeReader } from './pipe.js'

export interface Input {
  /** For messages. */
  name: string
  /** False for a pipe, whose name says nothing of the sample. */
  hasOwnName: boolean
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

export function isStandardInput(location: string): boolean {
  return location === '-' || location === '/dev/stdin'
}

/** Opens a path, an http(s) URL or standard input. */
export async function openInput(location: string): Promise<Input> {
  if (isStandardInput(location)) {
    return isPipe(0) ? fromPipe('stdin', 0) : fromStream('stdin', process.stdin)
  }
  if (isUrl(location)) {
    return { name: withoutSecrets(location), hasOwnName: true, ...(await download(location)) }
  }
  try {
    const fd = await promisify(open)(location, 'r')
    if (isPipe(fd)) return fromPipe(location, fd)
    return fstatSync(fd).isFile()
      ? fromFile(location, fd)
      : fromStream(location, createReadStream('', { fd }))
  } catch (error) {
    throw unreadable(location, error)
  }
}

function fromFile(name: string, fd: number): Input {
  const { size, mtimeMs } = fstatSync(fd)
  const reader = new ByteReader(async (into) => {
    try {
      // Copying a whole chunk is worth the trip to another thread.
      if (into.length < CHUNK_BYTES / 2) return readSync(fd, into)
      return (await promisify(read)(fd, into, 0, into.length, null)).bytesRead
    } catch (error) {
      throw unreadable(name, error)
    }
  })
  const hasChanged = (): boolean => {
    const now = fstatSync(fd)
    return now.size !== size || now.mtimeMs !== mtimeMs
  }
  const close = (): void => closeSync(fd)
  return { name, hasOwnName: true, reader, size, file: { fd, hasChanged }, close }
}

function isPipe(fd: number): boolean {
  const stats = fstatSync(fd)
  return stats.isFIFO() || stats.isSocket()
}

function fromPipe(name: string, fd: number): Input {
  const pipe = new PipeReader(fd)
  const reader = new ByteReader((into) =>
    pipe.read(into).catch((error: unknown) => Promise.reject(unreadable(name, error))),
  )
  return { name, hasOwnName: false, reader, close: () => pipe.close() }
}

function fromStream(name: string, stream: Readable): Input {
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield* stream
    } catch (error) {
      throw unreadable(name, error)
    }
  }
  return {
    name,
    hasOwnName: false,
    reader: ByteReader.from(chunks()),
    close: () => stream.destroy(),
  }
}

function unreadable(name: string, error: unknown): DedupError {
  return new DedupError(name, {
    cause: `cannot read it: ${reasonOf(error)}`,
    remedy: 'Check the path of the input and its permissions.',
  })
}

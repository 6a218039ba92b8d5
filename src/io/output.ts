// Where a run writes. A regular file goes through pending-file.ts, so that it appears only when it
// is complete, and a Writable through stream-sink.ts. Pipes and devices are written directly.
import { accessSync, closeSync, constants, open, statSync, write, writeSync } from 'node:fs'
import type { Writable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import {
  attempt,
  ClosedPipe,
  DedupError,
  errorCode,
  reasonOf,
  remedyIfTooLarge,
} from '../util/errors.js'
import { PendingFile } from './pending-file.js'
import { failedStream, STREAM_NAME, StreamSink } from './stream-sink.js'

const INVALID_FD = -1
const writeSome = promisify(write)

/** A path, `-`, a Writable, or by default standard output. */
export type OutputLocation = string | Writable | undefined

export interface Sink {
  /** The bytes must stay as they are until the promise settles. */
  write(bytes: Uint8Array): Promise<void>
}

/** The descriptor that a location such as `-` or /dev/stdout stands for. */
export function standardStream(location: OutputLocation): number | undefined {
  if (typeof location === 'object') return undefined
  if (location === undefined || /^(-|\/dev\/stdout|\/(dev|proc\/self)\/fd\/1)$/.test(location)) {
    return 1
  }
  return /^(\/dev\/stderr|\/(dev|proc\/self)\/fd\/2)$/.test(location) ? 2 : undefined
}

/** Whether output to this place makes a regular file, as opposed to feeding a device or a pipe. */
export function makesFile(location: OutputLocation): location is string {
  if (typeof location !== 'string' || standardStream(location) || location.startsWith('/dev/fd/')) {
    return false
  }
  return attempt(() => statSync(location).isFile()) ?? true
}

export function partialName(path: string): string {
  return `${path}.partial`
}

/** A place to write. A regular file appears only on `publish`. Anything else is written directly. */
export class Output implements Sink {
  readonly name: string
  private readonly stream: StreamSink | undefined
  private readonly file: PendingFile | undefined
  private fd: number | undefined
  private ownsFd = false
  private isEmpty = true

  /** Throws at once if the place cannot be written. */
  constructor(location: OutputLocation) {
    if (typeof location === 'object') {
      this.name = STREAM_NAME
      this.stream = new StreamSink(location)
      return
    }
    this.fd = standardStream(location)
    this.name = this.fd === 1 ? 'stdout' : location!
    try {
      if (makesFile(location)) {
        this.file = new PendingFile(location)
        this.fd = this.file.fd
      } else if (this.fd === undefined) {
        if (statSync(this.name).isDirectory()) throw new Error('it is a folder')
        accessSync(this.name, constants.W_OK)
      }
    } catch (error) {
      throw this.explain(error)
    }
  }

  get isFile(): boolean {
    return this.file !== undefined
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.isEmpty = false
    if (this.stream) {
      return this.stream.write(bytes).catch((error: unknown) => Promise.reject(this.explain(error)))
    }
    for (let done = 0; done < bytes.length;) {
      try {
        const fd = await this.opened()
        // An asynchronous write costs more, and is needed only where a pipe or a device may block.
        done += this.file
          ? writeSync(fd, bytes, done)
          : (await writeSome(fd, bytes, done, bytes.length - done)).bytesWritten
      } catch (error) {
        // The parent process may have given us a non-blocking pipe.
        if (errorCode(error) === 'EAGAIN') await sleep(1)
        else throw this.explain(error)
      }
    }
  }

  /** Ends a stream, or prepares a file for `publish`. No later step needs disk space. */
  async finish(): Promise<void> {
    try {
      await (this.stream?.end() ?? this.file?.prepare() ?? this.opened())
    } catch (error) {
      throw this.explain(error)
    }
  }

  /** Renames a finished file to its final name. */
  publish(): void {
    try {
      this.file?.publish()
    } catch (error) {
      throw this.explain(error)
    }
  }

  /** Keeps an unfinished file as FILE.partial and returns that name, unless nothing was written. */
  async keepPartial(): Promise<string | undefined> {
    if (!this.file || this.isEmpty) return undefined
    await this.file.prepare()
    this.file.publish(partialName(this.name))
    return partialName(this.name)
  }

  close(): void {
    this.file?.close()
    if (this.ownsFd) closeSync(this.fd!)
    this.ownsFd = false
    this.fd = INVALID_FD
  }

  /** A named pipe is opened late, because opening it waits for a reader. */
  private async opened(): Promise<number> {
    if (this.fd === undefined) {
      this.fd = await promisify(open)(this.name, 'a')
      this.ownsFd = true
    }
    return this.fd
  }

  private explain(error: unknown): Error {
    if (this.stream) return failedStream(error)
    if (errorCode(error) === 'EPIPE' || errorCode(error) === 'ECONNRESET') return new ClosedPipe()
    const isFull = ['ENOSPC', 'EDQUOT'].includes(errorCode(error) ?? '')
    return new DedupError(this.name, {
      code: 'ERR_WRITE',
      cause: `cannot write it: ${reasonOf(error)}`,
      remedy:
        remedyIfTooLarge(error) ??
        (isFull
          ? 'Free some space there or write elsewhere. If temp files share the disk, move them with --tmp-dir.'
          : 'Check that its folder exists and that you may write there.'),
    })
  }
}

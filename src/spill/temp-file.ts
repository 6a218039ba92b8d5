import { closeSync, openSync, readSync, unlinkSync, write, writeSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { borrowBuffer, returnBuffer } from '../io/buffer-pool.js'
import { uniqueSuffix } from '../io/pending-file.js'
import { DedupError, reasonOf, remedyIfTooLarge } from '../util/errors.js'

const writeSome = promisify(write)

/** With this many writes under way, the disk is the slower part, and the next one blocks. */
const MAX_BACKGROUND_WRITES = 4

/** A private file that is unlinked at once, so that it disappears however the process ends. */
export class TempFile {
  fd: number
  /** Where the next bytes go. */
  end = 0
  isOpen = true
  private readonly writes = new Set<Promise<unknown>>()
  private failure: Error | undefined

  constructor(private readonly folder: string) {
    const path = join(folder, `sam-dedup-${uniqueSuffix()}`)
    this.fd = this.guard(() => {
      const fd = openSync(path, 'wx+', 0o600)
      unlinkSync(path)
      return fd
    })
  }

  /** Returns the offset at which the bytes start. */
  append(bytes: Uint8Array): number {
    const start = this.end
    for (let done = 0; done < bytes.length;) {
      done += this.guard(() => writeSync(this.fd, bytes, done, bytes.length - done, start + done))
    }
    this.end += bytes.length
    return start
  }

  /** As `append`, but does not block. The file must stay open until the promise settles. */
  async appendLater(bytes: Uint8Array): Promise<number> {
    const start = this.end
    this.end += bytes.length
    try {
      for (let done = 0; done < bytes.length;) {
        done += (await writeSome(this.fd, bytes, done, bytes.length - done, start + done))
          .bytesWritten
      }
    } catch (error) {
      throw this.explain(error)
    }
    return start
  }

  /** As `append`, but another thread writes a copy of the bytes. Await `whenWritten` before reading. */
  appendInBackground(bytes: Uint8Array): number {
    if (this.failure) throw this.failure
    if (this.writes.size >= MAX_BACKGROUND_WRITES) return this.append(bytes)
    const [start, copy] = [this.end, borrowBuffer(bytes.length).subarray(0, bytes.length)]
    copy.set(bytes)
    const written = this.appendLater(copy)
      .catch((error: Error) => (this.failure ??= error))
      .finally(() => {
        this.writes.delete(written)
        returnBuffer(copy)
      })
    this.writes.add(written)
    return start
  }

  async whenWritten(): Promise<void> {
    await Promise.all(this.writes)
    if (this.failure) throw this.failure
  }

  read(into: Uint8Array, offset: number): void {
    this.guard(() => {
      if (readAt(this.fd, into, offset) < into.length) throw new Error('a temp file was cut short')
    })
  }

  close(): void {
    if (!this.isOpen) return
    const { fd } = this
    this.isOpen = false
    // The number may be given to another file, which no later call or unfinished write must reach.
    this.fd = -1
    if (this.writes.size === 0) closeSync(fd)
    else void Promise.all(this.writes).then(() => closeSync(fd))
  }

  private guard<T>(action: () => T): T {
    try {
      return action()
    } catch (error) {
      throw this.explain(error)
    }
  }

  private explain(error: unknown): DedupError {
    return new DedupError(this.folder, {
      code: 'ERR_WRITE',
      cause: `cannot keep temp files here: ${reasonOf(error)}`,
      remedy:
        remedyIfTooLarge(error) ??
        'Pass --tmp-dir with a folder that you can write to and that has room.',
    })
  }
}

/** Fills `into` from a file, as far as the file goes. Returns the number of bytes read. */
export function readAt(fd: number, into: Uint8Array, offset: number): number {
  let done = 0
  for (let count = 1; count > 0 && done < into.length; done += count) {
    count = readSync(fd, into, done, into.length - done, offset + done)
  }
  return done
}

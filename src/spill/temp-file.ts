import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { uniqueSuffix } from '../io/pending-file.js'
import { DedupError, reasonOf, remedyIfTooLarge } from '../util/errors.js'

/** A private file that is unlinked at once, so that it disappears however the process ends. */
export class TempFile {
  fd: number
  /** Where the next bytes go. */
  end = 0
  isOpen = true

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

  read(into: Uint8Array, offset: number): void {
    this.guard(() => {
      if (readAt(this.fd, into, offset) < into.length) throw new Error('a temp file was cut short')
    })
  }

  close(): void {
    if (!this.isOpen) return
    closeSync(this.fd)
    this.isOpen = false
    // The number may be given to another file, which no later call must reach.
    this.fd = -1
  }

  private guard<T>(action: () => T): T {
    try {
      return action()
    } catch (error) {
      throw new DedupError(this.folder, {
        code: 'ERR_WRITE',
        cause: `cannot keep temp files here: ${reasonOf(error)}`,
        remedy:
          remedyIfTooLarge(error) ??
          'Pass --tmp-dir with a folder that you can write to and that has room.',
      })
    }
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

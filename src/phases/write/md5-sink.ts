import { createHash } from 'node:crypto'
import type { Sink } from '../../io/output.js'

/** Passes bytes on, and keeps their MD5 checksum. */
export class Md5Sink implements Sink {
  private readonly hash = createHash('md5')

  constructor(private readonly sink: Sink) {}

  write(bytes: Uint8Array): Promise<void> {
    this.hash.update(bytes)
    return this.sink.write(bytes)
  }

  /** The 32 hex digits, with no newline, as Picard writes them. */
  digest(): Buffer {
    return Buffer.from(this.hash.digest('hex'))
  }
}

import { borrowBuffer, CHUNK_BYTES, withRoom } from './buffer-pool.js'
import { NEWLINE } from './line-chunks.js'

const NO_BUFFER: Buffer = Buffer.alloc(0)

/** Below this length a loop is faster than Buffer.write. */
const SHORT_TEXT = 24

/** Gathers small pieces into chunks, in borrowed buffers. */
export class ChunkWriter {
  private buffer = NO_BUFFER
  length = 0

  get isFull(): boolean {
    return this.length >= CHUNK_BYTES
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length)
    this.buffer.set(bytes, this.length)
    this.length += bytes.length
  }

  appendLine(bytes: Uint8Array): void {
    this.append(bytes)
    this.reserve(1)
    this.buffer[this.length++] = NEWLINE
  }

  /** Appends text of one byte to a character. */
  appendText(text: string): void {
    this.reserve(text.length)
    if (text.length > SHORT_TEXT) this.length += this.buffer.write(text, this.length, 'latin1')
    else for (let i = 0; i < text.length; i++) this.buffer[this.length++] = text.charCodeAt(i)
  }

  /** Starts again in the same buffer. The chunk is valid until the next append. */
  reuse(): Buffer {
    const chunk = this.buffer.subarray(0, this.length)
    this.length = 0
    return chunk
  }

  /** Hands over the chunk, and starts another. */
  take(): Buffer {
    const chunk = this.reuse()
    this.buffer = NO_BUFFER
    return chunk
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return
    this.buffer =
      this.length === 0
        ? borrowBuffer(more)
        : withRoom(this.buffer.subarray(0, this.length), 2 * this.length + more)
  }
}

import { borrowBuffer, CHUNK_BYTES, withRoom } from './buffer-pool.js'

/** Gathers small pieces into chunks, in borrowed buffers. */
export class ChunkWriter {
  private buffer = borrowBuffer()
  length = 0

  get isFull(): boolean {
    return this.length >= CHUNK_BYTES
  }

  /** Appends text of one byte to a character, and a newline. */
  appendLine(text: string): void {
    this.reserve(text.length + 1)
    this.length += this.buffer.write(text, this.length, 'latin1')
    this.buffer[this.length++] = 0x0a
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length)
    this.buffer.set(bytes, this.length)
    this.length += bytes.length
  }

  appendByte(byte: number): void {
    this.reserve(1)
    this.buffer[this.length++] = byte
  }

  /** Hands over the chunk, and starts another. */
  take(): Buffer {
    const chunk = this.buffer.subarray(0, this.length)
    this.buffer = borrowBuffer()
    this.length = 0
    return chunk
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return
    this.buffer = withRoom(this.buffer.subarray(0, this.length), 2 * this.length + more)
  }
}

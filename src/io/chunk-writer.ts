import { needsNoEscape, stringify } from '../util/json.js'
import { EMPTY_PAGE, Page } from '../util/page.js'
import { borrowBuffer, CHUNK_BYTES, withRoom } from './buffer-pool.js'

const ZERO = 0x30

/** Gathers small pieces into chunks, in borrowed buffers. */
export class ChunkWriter {
  private page = EMPTY_PAGE
  length = 0

  get isFull(): boolean {
    return this.length >= CHUNK_BYTES
  }

  append(bytes: Uint8Array): this {
    const at = this.reserve(bytes.length)
    this.page.bytes.set(bytes, at)
    return this
  }

  /** Appends Latin-1 text, one byte for each character. */
  appendText(text: string): this {
    const at = this.reserve(text.length)
    this.page.setText(at, text)
    return this
  }

  appendNumber(value: number | null): this {
    if (value === null || value !== (value & 0x7fffffff)) return this.appendText(`${value}`)
    let digits = 1
    for (let rest = value; rest >= 10; rest = (rest / 10) | 0) digits++
    const start = this.reserve(digits)
    const { bytes } = this.page
    for (let at = this.length, rest = value; at > start; rest = (rest / 10) | 0) {
      bytes[--at] = ZERO + (rest % 10)
    }
    return this
  }

  appendJson(value: unknown): this {
    if (Number.isFinite(value)) return this.appendNumber(value as number)
    const isPlain = typeof value === 'string' && needsNoEscape(value)
    return isPlain
      ? this.appendText('"').appendText(value).appendText('"')
      : this.appendText(stringify(value))
  }

  /** Returns the chunk but keeps its buffer, so the chunk is valid only until the next append. */
  reuse(): Uint8Array {
    const chunk = this.page.range(0, this.length)
    this.length = 0
    return chunk
  }

  /** As `reuse`, but returns the chunk as Latin-1 text. */
  takeText(): string {
    const text = this.page.bytes.toString('latin1', 0, this.length)
    this.length = 0
    return text
  }

  /** Returns the chunk with its buffer, which the caller then owns. */
  take(): Buffer {
    const chunk = this.page.bytes.subarray(0, this.length)
    this.page = EMPTY_PAGE
    this.length = 0
    return chunk
  }

  /** Makes room for more bytes, and returns their offset. */
  private reserve(more: number): number {
    const at = this.length
    if (at + more > this.page.bytes.length) this.grow(more)
    this.length += more
    return at
  }

  private grow(more: number): void {
    const { page, length } = this
    this.page = new Page(
      length === 0 ? borrowBuffer(more) : withRoom(page.range(0, length), 2 * length + more),
    )
  }
}

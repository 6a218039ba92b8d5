/**
 * Reads some bytes into the buffer and returns their number, which is 0 only at the end of the
 * input. A source that receives data in small pieces may keep reading until `isEnough` returns true
 * for the count so far.
 */
export type ReadSome = (
  into: Buffer,
  isEnough: (count: number) => boolean,
) => number | Promise<number>

const NOTHING: Buffer = Buffer.alloc(0)

/** Reads any source of bytes into the caller's buffers, with look-ahead. */
export class ByteReader {
  /** The offset of the next byte. */
  position = 0
  /**
   * Makes `fill` return what has arrived, and not wait for more. This is for --head, whose input may
   * be a pipe that stays idle after the records that are wanted.
   */
  isEager = false
  private ahead = NOTHING

  constructor(private readonly source: ReadSome) {}

  static from(chunks: AsyncIterable<Uint8Array>): ByteReader {
    const iterator = chunks[Symbol.asyncIterator]()
    let rest: Uint8Array = NOTHING
    return new ByteReader(async (into) => {
      while (rest.length === 0) {
        const next = await iterator.next()
        if (next.done) return 0
        rest = next.value
      }
      const count = Math.min(rest.length, into.length)
      into.set(rest.subarray(0, count))
      rest = rest.subarray(count)
      return count
    })
  }

  async readSome(into: Buffer, isEnough: (count: number) => boolean = () => true): Promise<number> {
    const count = this.ahead.length > 0 ? this.ahead.copy(into) : await this.source(into, isEnough)
    this.ahead = this.ahead.subarray(count)
    this.position += count
    return count
  }

  /**
   * Fills the buffer. Stops early only at the end of the input, when the last byte of a read is
   * `stop`, or if the reader is eager.
   */
  async fill(into: Buffer, stop?: number): Promise<number> {
    if (this.isEager) return this.readSome(into)
    let filled = 0
    while (filled < into.length) {
      const room = into.subarray(filled)
      const count = await this.readSome(room, (length) => room[length - 1] === stop)
      filled += count
      if (count === 0 || into[filled - 1] === stop) break
    }
    return filled
  }

  /** Puts back the bytes that were read last, so that the next read gives them again. */
  unread(bytes: Buffer): void {
    this.ahead = Buffer.concat([bytes, this.ahead])
    this.position -= bytes.length
  }

  /** An eager reader stops early once `isEnough` is true of the bytes so far. */
  async take(length: number, isEnough?: (bytes: Buffer) => boolean): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(length)
    let filled = 0
    while (filled < length && !(this.isEager && isEnough?.(bytes.subarray(0, filled)))) {
      const count = await this.fill(bytes.subarray(filled))
      if (count === 0) break
      filled += count
    }
    return bytes.subarray(0, filled)
  }

  async peek(length: number, isEnough?: (bytes: Buffer) => boolean): Promise<Buffer> {
    const bytes = await this.take(length, isEnough)
    this.unread(bytes)
    return bytes
  }

  async *chunks(): AsyncGenerator<Buffer> {
    for (;;) {
      const bytes = Buffer.allocUnsafe(64 * 1024)
      const count = await this.readSome(bytes)
      if (count === 0) return
      yield bytes.subarray(0, count)
    }
  }
}

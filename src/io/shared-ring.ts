/** A power of two, so that positions may wrap at 32 bits. */
const RING_BYTES = 8 * 1024 * 1024
const ROOM_BYTES = RING_BYTES / 8

const enum Word {
  Written,
  Taken,
  /**
   * How many bytes of data the blocked reader is waiting for. The next word is how many bytes of
   * free space the blocked writer is waiting for.
   */
  ReaderWants,
  WriterWants,
  HasEnded,
  Count,
}

/** A ring buffer from one thread to another. Each thread constructs its own over the same memory. */
export class SharedRing {
  private readonly bytes: Buffer
  private readonly words: Int32Array

  constructor(readonly memory = new SharedArrayBuffer(RING_BYTES + 4 * Word.Count)) {
    this.bytes = Buffer.from(memory, 0, RING_BYTES)
    this.words = new Int32Array(memory, RING_BYTES)
  }

  /**
   * Returns the space to write to next, which reaches to the end of the current eighth of the ring.
   * Blocks until that space is free.
   */
  room(): Buffer {
    const at = this.placeOf(Word.Written)
    const length = ROOM_BYTES - (at % ROOM_BYTES)
    Atomics.store(this.words, Word.WriterWants, length)
    if (RING_BYTES - this.held < length) Atomics.wait(this.words, Word.WriterWants, length)
    return RING_BYTES - this.held < length ? this.room() : this.bytes.subarray(at, at + length)
  }

  /** Lets the reader see the next `count` bytes that were written to `room()`. */
  add(count: number): void {
    Atomics.add(this.words, Word.Written, count)
    this.wake(Word.ReaderWants, this.held)
  }

  end(): void {
    Atomics.store(this.words, Word.HasEnded, 1)
    this.wake(Word.ReaderWants, Infinity)
  }

  /**
   * Resolves when `count` bytes (at most a quarter of the ring) are available, when the writer has
   * ended, or after `ms` milliseconds.
   */
  async fill(count: number, ms?: number): Promise<void> {
    const wanted = Math.min(count, RING_BYTES / 4)
    Atomics.store(this.words, Word.ReaderWants, wanted)
    if (this.held >= wanted || this.hasEnded) return
    await Atomics.waitAsync(this.words, Word.ReaderWants, wanted, ms).value
  }

  take(into: Buffer): number {
    const at = this.placeOf(Word.Taken)
    const count = Math.min(this.held, into.length, RING_BYTES - at)
    // `fill` is used because it calls memcpy. V8's usual copy from shared memory moves one word at
    // a time.
    if (count > 0) into.fill(this.bytes.subarray(at, at + count), 0, count)
    Atomics.add(this.words, Word.Taken, count)
    this.wake(Word.WriterWants, RING_BYTES - this.held)
    return count
  }

  get held(): number {
    return (Atomics.load(this.words, Word.Written) - Atomics.load(this.words, Word.Taken)) | 0
  }

  get hasEnded(): boolean {
    return Atomics.load(this.words, Word.HasEnded) === 1
  }

  private placeOf(word: Word): number {
    return Atomics.load(this.words, word) & (RING_BYTES - 1)
  }

  private wake(wants: Word, available: number): void {
    const wanted = Atomics.load(this.words, wants)
    if (wanted === 0 || wanted > available) return
    Atomics.store(this.words, wants, 0)
    Atomics.notify(this.words, wants)
  }
}

import { MIB } from '../util/limits.js'

/**
 * The input size of one batch: small enough to fit in the CPU's cache, and large enough to be worth
 * sending to another thread.
 */
export const CHUNK_BYTES = MIB

/** Room for a chunk, and for what is computed from it. */
const BUFFER_BYTES = 2 * CHUNK_BYTES
const MAX_FREE = 32

const free: ArrayBuffer[] = []

/** A buffer of at least `size` bytes that owns its memory, so it can move between threads. */
export function borrowBuffer(size = BUFFER_BYTES): Buffer {
  const memory = size <= BUFFER_BYTES ? free.pop() : undefined
  return memory ? Buffer.from(memory) : Buffer.allocUnsafeSlow(Math.max(size, BUFFER_BYTES))
}

/** Returns a borrowed buffer to the pool, given any slice of it. Nothing may use it afterwards. */
export function returnBuffer({ buffer }: Uint8Array): void {
  if (buffer.byteLength === BUFFER_BYTES && free.length < MAX_FREE) {
    free.push(buffer as ArrayBuffer)
  }
}

/**
 * Returns a buffer of at least `size` bytes that starts with the bytes of `part`. This is the
 * underlying buffer of `part` if that is large enough, and otherwise a copy.
 */
export function withRoom(part: Uint8Array, size: number): Buffer {
  if (part.buffer.byteLength >= size) return Buffer.from(part.buffer)
  const larger = borrowBuffer(size)
  larger.set(part)
  return larger
}

/** A copy of `bytes` at the start of a borrowed buffer: that of `reused` if it is large enough. */
export function borrowCopy(bytes: Uint8Array, reused?: Uint8Array): Buffer {
  const buffer = reused ? withRoom(reused.subarray(0, 0), bytes.length) : borrowBuffer(bytes.length)
  buffer.set(bytes)
  return buffer.subarray(0, bytes.length)
}

/** A Buffer that crosses threads arrives as a plain Uint8Array. */
export function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length)
}

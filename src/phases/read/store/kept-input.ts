import { promisify } from 'node:util'
import { brotliCompress, constants } from 'node:zlib'
import type { ChunkLocation } from '../../../formats/bgzf/locator.js'
import { CHUNK_BYTES } from '../../../io/buffer-pool.js'
import type { InputFile } from '../../../io/input.js'
import type { Budget } from '../../../spill/budget.js'
import { readAt, type TempFile } from '../../../spill/temp-file.js'

/** On SAM this is as small as zlib's level 1 or smaller, and three times as fast. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 }, chunkSize: CHUNK_BYTES / 2 }

/**
 * A chunk takes 3 ms to compress and 3 ms to decompress. That adds nothing to the run time if we
 * spend longer than this waiting for each chunk of input.
 */
const COMPRESS_MS = 8

/** An aligner writes in bursts, so idle time is saved up for later chunks, to this limit. */
const MAX_IDLE_MS = 10_000

export type Stretch = Pick<ChunkLocation, 'offset' | 'length' | 'isCompressed'>

/**
 * Keeps the input available for the second pass: either the original file, or a temporary copy
 * written during the first pass.
 */
export class KeptInput implements InputFile {
  private file: InputFile | undefined
  private copy: TempFile | undefined
  private idleMs = 0

  constructor(private readonly budget: Budget) {}

  get fd(): number {
    return (this.copy ?? this.file)!.fd
  }

  hasChanged(): boolean {
    return this.file?.hasChanged() ?? false
  }

  /** Pass the input's file if the second pass can read it as it is. Otherwise a copy is made. */
  start(file: InputFile | undefined): void {
    this.file = file
    this.copy = file ? undefined : this.budget.openFile()
  }

  /**
   * Switches from the original file to a temporary copy, because the bytes to keep from `position`
   * on differ from those in the file.
   */
  leaveFile(position: number): void {
    if (this.copy || !this.file) return
    this.copy = this.budget.openFile()
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES)
    for (let at = 0; at < position; at += CHUNK_BYTES) {
      const part = buffer.subarray(0, position - at)
      this.copy.append(part.subarray(0, readAt(this.file.fd, part, at)))
    }
  }

  /** Keeps bytes that were read at `position`. Returns their offset for the second pass. */
  keep(bytes: Buffer, position: number): number {
    return this.copy?.append(bytes) ?? position
  }

  /**
   * Keeps a chunk of SAM text for the second pass. `waitedMs` is how long this thread was idle
   * waiting for it. The copy is compressed only if enough idle time has accumulated.
   */
  async keepText(bytes: Buffer, position: number, waitedMs: number): Promise<Stretch> {
    if (!this.copy) return { offset: position, length: bytes.length }
    this.idleMs = Math.min(Math.max(this.idleMs + waitedMs - COMPRESS_MS, 0), MAX_IDLE_MS)
    const isCompressed = this.idleMs > 0
    const kept = isCompressed ? await promisify(brotliCompress)(bytes, BROTLI) : bytes
    return { offset: this.keep(kept, position), length: kept.length, isCompressed }
  }

  /** Stops keeping the input, and gives back the disk space of a copy. */
  discard(): void {
    this.copy?.close()
    this.file = this.copy = undefined
  }
}

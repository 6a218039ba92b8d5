// How rows are stored in a temp file: as they are, or compressed.
import { Wasm } from '../kernels/binding/wasm.js'
import { MIB } from '../util/limits.js'
import type { TempFile } from './temp-file.js'

/** The part of a temp file that holds one run of a Sorter, or all the rows of a Spool. */
export interface SortedRun {
  start: number
  end: number
}

export interface Storage {
  /** The room that a buffer for `read` needs beyond the largest row, since `read` fills in whole blocks. */
  readonly slack: number
  /**
   * The most bytes of rows to collect in memory for the next run, given the number of runs so far.
   */
  runBytes(runs: number): number
  append(file: TempFile, bytes: Uint8Array): void
  /**
   * Reads from the start of `rest`, and advances `rest.start`. Returns the number of bytes written
   * to `into`.
   */
  read(file: TempFile, rest: SortedRun, into: Uint8Array): number
}

export const PLAIN: Storage = {
  slack: 0,
  runBytes: () => Infinity,
  append: (file, bytes) => void file.append(bytes),
  read(file, rest, into) {
    const length = Math.min(into.length, rest.end - rest.start)
    file.read(into.subarray(0, length), rest.start)
    rest.start += length
    return length
  },
}

/**
 * The run size for rows that hold whole records. These soon exceed any budget, and short runs are
 * faster than long ones, because they stay in the CPU's cache and touch no new memory. The size
 * grows with the number of runs, so that a single merge pass can still read them all.
 */
function growingRunBytes(runs: number): number {
  return Math.max(8 * MIB, (runs * MIB) / 4)
}

/** For rows that hold whole records, and are compressed already, or read again too soon for that to pay. */
export const WHOLE_RECORDS: Storage = { ...PLAIN, runBytes: growingRunBytes }

/**
 * A merge holds one block in memory for each run, so larger blocks would need more merge passes.
 */
const BLOCK_BYTES = 32 * 1024
const BLOCK_HEAD_BYTES = 8
const blockHead = Buffer.alloc(BLOCK_HEAD_BYTES)

/**
 * A separate instance of the kernels, because a spill can happen in the middle of a task that is
 * using the thread's shared instance.
 */
let ownKernels: Wasm | undefined

/** For rows that hold lines of NDJSON or SAM. Each block is preceded by its compressed length and its own. */
export const COMPRESSED: Storage = {
  slack: BLOCK_BYTES,
  runBytes: growingRunBytes,

  append(file, bytes) {
    for (let done = 0; done < bytes.length; done += BLOCK_BYTES) {
      const wasm = (ownKernels ??= new Wasm()).reset()
      const block = bytes.subarray(done, done + BLOCK_BYTES)
      // A compressed block may take up to twice its length.
      const [at, head] = [wasm.copyIn(block), wasm.allocate(BLOCK_HEAD_BYTES + 2 * BLOCK_BYTES)]
      const end = wasm.kernels.compressLines(at, block.length, head + BLOCK_HEAD_BYTES)
      wasm.bytes.writeUInt32LE(end - head - BLOCK_HEAD_BYTES, head)
      wasm.bytes.writeUInt32LE(block.length, head + 4)
      file.append(wasm.page.range(head, end))
    }
  },

  read(file, rest, into) {
    let filled = 0
    while (rest.start < rest.end) {
      file.read(blockHead, rest.start)
      const [compressedLength, length] = [blockHead.readUInt32LE(0), blockHead.readUInt32LE(4)]
      if (filled + length > into.length) break
      const wasm = (ownKernels ??= new Wasm()).reset()
      const [at, out] = [wasm.allocate(compressedLength), wasm.allocate(length)]
      file.read(wasm.page.range(at, at + compressedLength), rest.start + BLOCK_HEAD_BYTES)
      wasm.kernels.expandLines(at, compressedLength, out)
      into.set(wasm.page.range(out, out + length), filled)
      rest.start += BLOCK_HEAD_BYTES + compressedLength
      filled += length
    }
    return filled
  },
}

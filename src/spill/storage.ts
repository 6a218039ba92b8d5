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

/** For rows that hold whole records, and are read again too soon to be worth compressing. */
export const WHOLE_RECORDS: Storage = { ...PLAIN, runBytes: growingRunBytes }

/**
 * A merge holds one block in memory for each run, so larger blocks would need more merge passes.
 */
const BLOCK_BYTES = 32 * 1024
const BLOCKS_PER_WRITE = 8
const LENGTH_BYTES = 4

/**
 * A separate instance of the kernels, because a spill can happen in the middle of a task that is
 * using the thread's shared instance.
 */
let ownKernels: Wasm | undefined

/** For rows that hold records in any format. Each block is preceded by its compressed length. */
export const COMPRESSED: Storage = {
  slack: BLOCK_BYTES,
  runBytes: growingRunBytes,

  append(file, bytes) {
    const wasm = (ownKernels ??= new Wasm()).reset()
    const block = wasm.allocate(BLOCK_BYTES)
    const at = wasm.allocate(2 * BLOCK_BYTES * BLOCKS_PER_WRITE)
    for (let done = 0; done < bytes.length;) {
      let end = at
      for (let i = 0; i < BLOCKS_PER_WRITE && done < bytes.length; i++) {
        const piece = bytes.subarray(done, (done += BLOCK_BYTES))
        const start = end + LENGTH_BYTES
        wasm.bytes.set(piece, block)
        end = wasm.kernels.compressLines(block, piece.length, start)
        wasm.bytes.writeUInt32LE(end - start, start - LENGTH_BYTES)
      }
      file.append(wasm.page.range(at, end))
    }
  },

  read(file, rest, into) {
    const wasm = (ownKernels ??= new Wasm()).reset()
    const at = wasm.allocate(2 * BLOCK_BYTES)
    const block = wasm.allocate(BLOCK_BYTES)
    let filled = 0
    while (rest.start < rest.end && filled + BLOCK_BYTES <= into.length) {
      PLAIN.read(file, rest, wasm.page.range(at, at + LENGTH_BYTES))
      const length = PLAIN.read(file, rest, wasm.page.range(at, at + wasm.word(at)))
      const end = wasm.kernels.expandLines(at, length, block)
      into.set(wasm.page.range(block, end), filled)
      filled += end - block
    }
    return filled
  },
}

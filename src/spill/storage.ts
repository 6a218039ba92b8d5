// How rows are stored in a temp file: as they are, or compressed.
import { asBuffer } from '../io/buffer-pool.js'
import type { Kernels } from '../kernels/binding/kernels.js'
import { Wasm } from '../kernels/binding/wasm.js'
import { MIB } from '../util/limits.js'
import { Page } from '../util/page.js'
import { rowBytesAt } from './spill-row.js'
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
const WRITE_BYTES = 8 * BLOCK_BYTES
const BLOCK_HEAD_BYTES = 8
const blockHead = Buffer.alloc(BLOCK_HEAD_BYTES)

/**
 * A separate instance of the kernels, because a spill can happen in the middle of a task that is
 * using the thread's shared instance.
 */
let ownKernels: Wasm | undefined

/** How a block of rows is compressed. Its compressed form may take up to twice its length. */
interface BlockCodec {
  /** The length of the first block of `rows`. */
  cut(rows: Uint8Array): number
  compress(kernels: Kernels, at: number, length: number, out: number): number
  expand(kernels: Kernels, at: number, compressedLength: number, length: number, out: number): void
}

/** For rows that hold lines of NDJSON or SAM. */
export const COMPRESSED = compressed({
  cut: ({ length }) => Math.min(length, BLOCK_BYTES),
  compress: (kernels, at, length, out) => kernels.compressLines(at, length, out),
  expand: (kernels, at, compressedLength, _, out) => kernels.expandLines(at, compressedLength, out),
})

/** For rows that hold a BAM record, as SortedRow describes. A block has whole rows, and at least one. */
export const COMPRESSED_BAM = compressed({
  cut(rows) {
    const page = new Page(asBuffer(rows))
    let end = rowBytesAt(page, 0)
    while (end < rows.length && end + rowBytesAt(page, end) <= BLOCK_BYTES) {
      end += rowBytesAt(page, end)
    }
    return end
  },
  compress: (kernels, at, length, out) => kernels.compressBamRows(at, length, out),
  expand: (kernels, at, _, length, out) => kernels.expandBamRows(at, length, out),
})

/** Each block is preceded by its compressed length and its own. */
function compressed(codec: BlockCodec): Storage {
  return {
    slack: BLOCK_BYTES,
    runBytes: growingRunBytes,

    append(file, bytes) {
      for (let done = 0; done < bytes.length;) {
        const wasm = (ownKernels ??= new Wasm()).reset()
        const lengths = []
        const start = done
        while (done < bytes.length && done - start < WRITE_BYTES) {
          lengths.push(codec.cut(bytes.subarray(done)))
          done += lengths.at(-1)!
        }
        let at = wasm.copyIn(bytes.subarray(start, done))
        const out = wasm.allocate(2 * (done - start) + 2 * BLOCK_HEAD_BYTES * lengths.length)
        let end = out
        for (const length of lengths) {
          const head = end
          end = codec.compress(wasm.kernels, at, length, head + BLOCK_HEAD_BYTES)
          wasm.bytes.writeUInt32LE(end - head - BLOCK_HEAD_BYTES, head)
          wasm.bytes.writeUInt32LE(length, head + 4)
          at += length
        }
        file.append(wasm.page.range(out, end))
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
        codec.expand(wasm.kernels, at, compressedLength, length, out)
        into.set(wasm.page.range(out, out + length), filled)
        rest.start += BLOCK_HEAD_BYTES + compressedLength
        filled += length
      }
      return filled
    },
  }
}

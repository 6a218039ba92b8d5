import { on } from 'node:events'
import { Worker } from 'node:worker_threads'
import { STDIN_THREAD_URL } from '../util/assets.js'
import { MIB } from '../util/limits.js'
import { borrowBuffer } from './buffer-pool.js'
import { ByteReader } from './byte-reader.js'
import { PipeReader } from './pipe-reader.js'

/** Reading this much takes about as long as starting a thread. */
const THREAD_AFTER_BYTES = 16 * MIB

/** How many buffers the reading thread may fill before it must wait for the main thread. */
const BUFFERS_AHEAD = 6

/**
 * Reads NDJSON from standard input when that is a pipe. A pipe's buffer is so small that the writing
 * process stalls whenever we are busy, so a separate thread takes over reading a long input. That
 * costs some processor time, but without it the stages of a chain take turns, and a core lies idle.
 */
export class StdinReader {
  private readonly pipe = new PipeReader(0)
  private readDirectly = 0
  private thread: { worker: Worker; reader: ByteReader } | undefined

  async read(into: Buffer, isEnough: (count: number) => boolean): Promise<number> {
    if (!this.thread && this.readDirectly > THREAD_AFTER_BYTES && this.pipe.letGo()) this.start()
    if (this.thread) return this.thread.reader.readSome(into)
    const count = await this.pipe.read(into, isEnough)
    this.readDirectly += count
    return count
  }

  close(): void {
    void this.thread?.worker.terminate()
    this.pipe.close()
  }

  private start(): void {
    const worker = new Worker(STDIN_THREAD_URL, {
      execArgv: [],
      // The default code range takes half a gigabyte of address space, which `ulimit -v` counts.
      resourceLimits: { maxYoungGenerationSizeMb: 1, codeRangeSizeMb: 16 },
      // Without these, Node opens process.stdout, which makes a pipe non-blocking and slows our
      // writes.
      stdout: true,
      stderr: true,
    })
    this.thread = { worker, reader: ByteReader.from(filledBuffers(worker)) }
  }
}

/** Lends buffers to the thread, and yields each when it has come back filled. */
async function* filledBuffers(worker: Worker): AsyncGenerator<Uint8Array> {
  const lend = (buffer: ArrayBuffer): void => worker.postMessage(buffer, [buffer])
  for (let i = 0; i < BUFFERS_AHEAD; i++) lend(borrowBuffer().buffer as ArrayBuffer)
  for await (const [bytes] of on(worker, 'message') as AsyncIterable<[Uint8Array<ArrayBuffer>]>) {
    if (bytes.length === 0) return
    yield bytes
    lend(bytes.buffer)
  }
}

import { Worker } from 'node:worker_threads'
import { STDIN_THREAD_URL } from '../util/assets.js'
import { MIB } from '../util/limits.js'
import { PipeReader } from './pipe-reader.js'
import { SharedRing } from './shared-ring.js'

/** Reading this much takes about as long as starting a thread. */
const THREAD_AFTER_BYTES = 16 * MIB

/** How long to wait for a full buffer before returning the bytes that have arrived. */
const PATIENCE_MS = 20

/**
 * Reads NDJSON from standard input when that is a pipe. A pipe's buffer is so small that the writing
 * process stalls whenever we are busy, so a separate thread takes over reading a long input. That
 * costs some processor time, but without it the stages of a chain take turns, and a core lies idle.
 */
export class StdinReader {
  private readonly pipe = new PipeReader(0)
  private readDirectly = 0
  private thread: { worker: Worker; ring: SharedRing } | undefined
  private failure: Error | undefined

  async read(into: Buffer, isEnough: (count: number) => boolean): Promise<number> {
    if (!this.thread && this.readDirectly > THREAD_AFTER_BYTES && this.pipe.letGo()) this.start()
    if (this.thread) return this.readRing(this.thread.ring, into)
    const count = await this.pipe.read(into, isEnough)
    this.readDirectly += count
    return count
  }

  close(): void {
    void this.thread?.worker.terminate()
    this.pipe.close()
  }

  private start(): void {
    const ring = new SharedRing()
    const worker = new Worker(STDIN_THREAD_URL, {
      workerData: ring.memory,
      execArgv: [],
      // The default code range takes half a gigabyte of address space, which `ulimit -v` counts.
      resourceLimits: { maxYoungGenerationSizeMb: 1, codeRangeSizeMb: 16 },
      // Without these, Node opens process.stdout, which makes a pipe non-blocking and slows our
      // writes.
      stdout: true,
      stderr: true,
    })
    worker.on('error', (error: Error) => (this.failure ??= error))
    worker.on('exit', () => {
      if (!ring.hasEnded) this.failure ??= new Error('the thread that read it ended early')
      ring.end()
    })
    this.thread = { worker, ring }
  }

  private async readRing(ring: SharedRing, into: Buffer): Promise<number> {
    await ring.fill(into.length, PATIENCE_MS)
    while (!ring.hasEnded && ring.held === 0) await ring.fill(1)
    if (this.failure) throw this.failure
    return ring.take(into)
  }
}

import { finished, type Readable, type Writable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import type { CramOptions } from '../formats/cram/samtools.js'
import type { InputLocation } from '../io/input.js'
import type { Output, OutputLocation } from '../io/output.js'
import { failedStream, isOwnedByProcess } from '../io/stream-sink.js'
import { Budget } from '../spill/budget.js'
import { TempFile } from '../spill/temp-file.js'
import { AbortError, ClosedPipe, printableLines } from '../util/errors.js'
import { Outputs } from './outputs.js'
import { NO_PROGRESS, type Progress } from './progress.js'
import { shareMemory } from './share-memory.js'
import { untilAborted } from './until-aborted.js'
import { Workers } from './workers.js'

export interface RunOptions {
  input?: InputLocation[]
  output?: OutputLocation
  memory: number
  tmpDir: string
  threads: number
  onWarning: (message: string) => void
  signal?: AbortSignal
  /** Whether the input will be read a second time, in which case a pipe must be copied. */
  willReplay?: boolean
  /** With an index and without `sort`, input that is out of order is refused as it is read. */
  writeIndex?: boolean
  indexFile?: string
  sort?: boolean
  noDecodeMd?: boolean
  mergeByName?: boolean
}

/** What the stages of one run share, and everything that must be undone when it ends. */
export class Run {
  readonly budget: Budget
  readonly workers: Workers
  private readonly outputs = new Outputs((message) => this.warn(message))
  private readonly files = new Set<TempFile>()
  private readonly cleanUps: (() => unknown)[] = []
  private readonly stopper = new AbortController()
  private committing: Promise<void> | undefined
  private isCommitted = false
  private isClosed = false

  constructor(
    readonly options: RunOptions,
    readonly progress: Progress = NO_PROGRESS,
  ) {
    const { workerCount, bytes } = shareMemory(options)
    this.workers = new Workers(workerCount)
    this.budget = new Budget(bytes, () => this.openTempFile())
    for (const end of [...(options.input ?? []), options.output]) {
      if (typeof end === 'object' && !isOwnedByProcess(end)) this.adopt(end)
    }
    this.watch(options)
  }

  /**
   * Aborted when the caller's signal is, when the caller's output stream fails, and when the run
   * ends. Work that is still under way can then open nothing more.
   */
  get signal(): AbortSignal {
    return this.stopper.signal
  }

  warn(message: string): void {
    if (this.isClosed) return
    this.progress.clear()
    this.options.onWarning(printableLines(message))
  }

  /** Throws at the start of a run, and not at the first spill, if the temp folder is unusable. */
  checkTempFolder(): void {
    this.openTempFile().close()
  }

  /** A file opened here appears only if the whole run succeeds. */
  openOutput(location: OutputLocation, options?: { isTap: boolean }): Output {
    this.signal.throwIfAborted()
    return this.outputs.open(location, options)
  }

  /** Closes an output without publishing its file. */
  discard(output: Output): void {
    this.outputs.discard(output)
  }

  /** Runs `cleanUp` when the run ends, before the temp files are closed. */
  defer(cleanUp: () => unknown): void {
    if (this.isClosed) cleanUp()
    else this.cleanUps.push(cleanUp)
  }

  cramOptions(name: string, reference: string | undefined): CramOptions {
    return {
      name,
      reference,
      threads: this.options.threads,
      noDecodeMd: this.options.noDecodeMd,
      warn: (message) => this.warn(message),
      defer: (stop) => this.defer(stop),
    }
  }

  /** Does the work, publishes the outputs if it succeeds, and cleans up in any case. */
  async execute<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      this.signal.throwIfAborted()
      const result = await untilAborted(work(), this.signal)
      await this.commit()
      return result
    } catch (error) {
      if (error instanceof ClosedPipe) this.outputs.warnOfUnwrittenFiles()
      else if (!(error instanceof AbortError)) await this.outputs.keepTaps()
      throw error
    } finally {
      await this.close()
    }
  }

  async commit(): Promise<void> {
    // Lets Node report a promise that a plugin left rejected, before any output appears.
    await setImmediate()
    this.progress.end?.()
    await (this.committing = this.outputs.commit(this.signal))
    this.isCommitted = true
  }

  async close(): Promise<void> {
    this.stopper.abort()
    this.progress.clear()
    // A file that is being given its name must not be closed meanwhile.
    await this.committing?.catch(() => undefined)
    // Workers read from the files, so they stop first.
    await this.workers.close()
    this.isClosed = true
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp()
    this.outputs.close()
    for (const file of this.files) file.close()
  }

  /**
   * Destroys a stream that the library's caller passed in, if the run fails. The empty listener
   * keeps an early error from crashing the process. That error surfaces when the run uses the
   * stream.
   */
  private adopt(stream: Readable | Writable): void {
    stream.on('error', () => undefined)
    this.defer(() => this.isCommitted || stream.destroy())
  }

  /** Stops the run for the library's caller, even while it is waiting for input. */
  private watch({ signal, output }: RunOptions): void {
    const abort = (): void => this.stopper.abort(new AbortError(signal!.reason))
    if (signal?.aborted) abort()
    signal?.addEventListener('abort', abort)
    this.defer(() => signal?.removeEventListener('abort', abort))
    if (typeof output !== 'object') return
    const fail = (error: unknown): unknown => error && this.stopper.abort(failedStream(error))
    this.defer(finished(output, { readable: false }, fail))
  }

  private openTempFile(): TempFile {
    this.signal.throwIfAborted()
    const file = new TempFile(this.options.tmpDir)
    for (const other of this.files) if (!other.isOpen) this.files.delete(other)
    this.files.add(file)
    return file
  }
}

import type { Readable, Writable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import type { CramOptions } from '../formats/cram/samtools.js'
import type { InputLocation } from '../io/input.js'
import type { Output, OutputLocation } from '../io/output.js'
import { isOwnedByProcess } from '../io/stream-sink.js'
import { Budget } from '../spill/budget.js'
import { TempFile } from '../spill/temp-file.js'
import { ClosedPipe, printableLines } from '../util/errors.js'
import { Outputs } from './outputs.js'
import { NO_PROGRESS, type Progress } from './progress.js'
import { shareMemory } from './share-memory.js'
import { Workers } from './workers.js'

export interface RunOptions {
  input?: InputLocation[]
  output?: OutputLocation
  memory: number
  tmpDir: string
  threads: number
  onWarning: (message: string) => void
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
  private isCommitted = false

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
  }

  warn(message: string): void {
    this.progress.clear()
    this.options.onWarning(printableLines(message))
  }

  /** Throws at the start of a run, and not at the first spill, if the temp folder is unusable. */
  checkTempFolder(): void {
    this.openTempFile().close()
  }

  /** A file opened here appears only if the whole run succeeds. */
  openOutput(location: OutputLocation, options?: { isTap: boolean }): Output {
    return this.outputs.open(location, options)
  }

  /** Closes an output without publishing its file. */
  discard(output: Output): void {
    this.outputs.discard(output)
  }

  /**
   * Runs `cleanUp` when the run ends. A promise that it returns is awaited before the temp files
   * are closed.
   */
  defer(cleanUp: () => unknown): void {
    this.cleanUps.push(cleanUp)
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
      const result = await work()
      await this.commit()
      return result
    } catch (error) {
      // The lines of any taps may explain the error.
      if (!(error instanceof ClosedPipe)) await this.outputs.keepTaps()
      throw error
    } finally {
      await this.close()
    }
  }

  async commit(): Promise<void> {
    // Lets Node report a promise that a plugin left rejected, before any output appears.
    await setImmediate()
    await this.outputs.commit()
    this.isCommitted = true
  }

  async close(): Promise<void> {
    this.progress.clear()
    // Workers read from the files, so they stop first.
    await this.workers.close()
    for (const cleanUp of this.cleanUps.splice(0)) await cleanUp()
    this.outputs.close()
    for (const file of this.files) {
      await file.whenWritten().catch(() => undefined)
      file.close()
    }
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

  private openTempFile(): TempFile {
    const file = new TempFile(this.options.tmpDir)
    for (const other of this.files) if (!other.isOpen) this.files.delete(other)
    this.files.add(file)
    return file
  }
}

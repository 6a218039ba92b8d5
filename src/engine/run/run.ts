import type { CramOptions } from '../../formats/cram/samtools.js'
import { Output } from '../../io/output.js'
import { Budget } from '../../spill/budget.js'
import { TempFile } from '../../spill/temp-file.js'
import { NO_PROGRESS, type Progress } from './progress.js'
import { shareMemory } from './resources.js'
import { Workers } from './workers.js'

export interface RunOptions {
  memory: number
  tmpDir: string
  threads: number
  onWarning: (message: string) => void
  /** Whether sam-write will read the input again, so that the stages hand on only what they decide. */
  willReplay?: boolean
  /** For the @PG line. */
  commandLine?: string
}

/** What the stages of one run share, and everything that must be undone when it ends. */
export class Run {
  readonly budget: Budget
  readonly workers: Workers
  private readonly outputs: Output[] = []
  private readonly files = new Set<TempFile>()
  private readonly cleanUps: (() => void)[] = []

  constructor(
    readonly options: RunOptions,
    readonly progress: Progress = NO_PROGRESS,
  ) {
    const { workerCount, bytes } = shareMemory(options)
    this.workers = new Workers(workerCount)
    this.budget = new Budget(bytes, () => this.openTempFile())
  }

  warn(message: string): void {
    this.progress.clear()
    this.options.onWarning(message)
  }

  /** Throws now, and not hours from now, if the temp folder is of no use. */
  checkTempFolder(): void {
    this.openTempFile().close()
  }

  /** A file opened here appears only if the whole run succeeds. */
  openOutput(location: string | undefined): Output {
    const output = new Output(location)
    this.outputs.push(output)
    return output
  }

  /** Leaves an output out after all. */
  discard(output: Output): void {
    this.outputs.splice(this.outputs.indexOf(output), 1)
    output.close()
  }

  defer(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp)
  }

  cramOptions(name: string, reference: string | undefined): CramOptions {
    return {
      name,
      reference,
      threads: this.options.threads,
      warn: (message) => this.warn(message),
      defer: (stop) => this.defer(stop),
    }
  }

  async commit(): Promise<void> {
    for (const output of this.outputs) await output.commit()
  }

  async close(): Promise<void> {
    this.progress.clear()
    // Workers read from the files, so they stop first.
    await this.workers.close()
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp()
    for (const output of this.outputs.splice(0)) output.close()
    for (const file of this.files) file.close()
  }

  private openTempFile(): TempFile {
    const file = new TempFile(this.options.tmpDir)
    for (const other of this.files) if (!other.isOpen) this.files.delete(other)
    this.files.add(file)
    return file
  }
}

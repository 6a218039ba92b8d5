import * as fs from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { promisify } from 'node:util'

/** Linux's flag for a file with no name, which Node does not list. */
const O_TMPFILE = 0o20000000 | fs.constants.O_DIRECTORY

/** Copying a file of this size takes about as long as starting `ln`. */
const SMALL_FILE_BYTES = 4 * 1024 * 1024

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/**
 * A file that takes its name only once it is complete. Until then it has no name where the file
 * system allows that, and a hidden one elsewhere.
 */
export class PendingFile {
  readonly fd: number
  private readonly path: string
  private readonly hiddenPath: string
  private readonly isNameless: boolean

  constructor(location: string) {
    this.path = followLinks(location)
    const folder = dirname(this.path)
    this.hiddenPath = join(folder, `.${basename(this.path).slice(0, 50)}.${uniqueSuffix()}.part`)
    const earlier = fs.statSync(this.path, { throwIfNoEntry: false })
    if (earlier) fs.accessSync(this.path, fs.constants.W_OK)
    const nameless = openNameless(folder)
    this.isNameless = nameless !== undefined
    if (!this.isNameless) this.watchSignals()
    this.fd = nameless ?? fs.openSync(this.hiddenPath, 'wx')
    if (earlier) fs.fchmodSync(this.fd, earlier.mode & 0o777)
  }

  async publish(path = this.path): Promise<void> {
    // Network file systems, which have no nameless files, report a full disk as late as this.
    if (this.isNameless) await this.takeHiddenName()
    else fs.fsyncSync(this.fd)
    fs.renameSync(this.hiddenPath, path)
  }

  close(): void {
    for (const signal of FATAL_SIGNALS) process.off(signal, this.onSignal)
    fs.rmSync(this.hiddenPath, { force: true })
    fs.closeSync(this.fd)
  }

  /** Node cannot link a descriptor to a name, but `ln -L` can. Failing that, a copy does. */
  private async takeHiddenName(): Promise<void> {
    if (fs.fstatSync(this.fd).size > SMALL_FILE_BYTES) {
      const { execFile } = await import('node:child_process')
      const link = ['-L', '--', `/proc/${process.pid}/fd/${this.fd}`, this.hiddenPath]
      await promisify(execFile)('ln', link).catch(() => undefined)
    }
    if (!fs.existsSync(this.hiddenPath)) {
      fs.copyFileSync(`/proc/self/fd/${this.fd}`, this.hiddenPath)
    }
  }

  private watchSignals(): void {
    for (const signal of FATAL_SIGNALS) process.once(signal, this.onSignal)
  }

  /** Removes the hidden file, then lets the signal do what it would have done. */
  private readonly onSignal = (signal: NodeJS.Signals): void => {
    fs.rmSync(this.hiddenPath, { force: true })
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal)
  }
}

function openNameless(folder: string): number | undefined {
  if (process.platform !== 'linux' || !fs.existsSync('/proc/self/fd')) return undefined
  try {
    return fs.openSync(folder, O_TMPFILE | fs.constants.O_RDWR, 0o666)
  } catch {
    return undefined
  }
}

/** Where writing to `path` would really go. That file need not exist yet. */
export function followLinks(path: string): string {
  // The system's own limit on chained links; a loop then fails with its own error.
  for (let links = 0; links < 40; links++) {
    path = join(fs.realpathSync.native(dirname(path)), basename(path))
    if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) break
    path = resolve(dirname(path), fs.readlinkSync(path))
  }
  return path
}

export function uniqueSuffix(): string {
  return `${process.pid}-${Math.random().toString(36).slice(2)}`
}

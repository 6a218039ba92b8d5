import * as fs from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { attempt } from '../util/errors.js'
import { removeHiddenFile, removeOnSignal } from './hidden-files.js'

/** Linux's flag for a file with no name, which Node does not list. */
const O_TMPFILE = 0o20000000 | fs.constants.O_DIRECTORY

/** Copying a file of this size takes about as long as starting `ln`. */
const SMALL_FILE_BYTES = 4 * 1024 * 1024

/**
 * A file that appears under its final name only once it is complete. Until then it is an unnamed
 * file (O_TMPFILE) if the file system supports that, and otherwise a hidden file.
 */
export class PendingFile {
  readonly fd: number
  private readonly path: string
  private readonly hiddenPath: string
  private readonly isNameless: boolean
  private isPrepared = false

  constructor(location: string) {
    this.path = followLinks(location)
    const folder = dirname(this.path)
    this.hiddenPath = join(folder, `.${basename(this.path).slice(0, 50)}.${uniqueSuffix()}.part`)
    const earlier = fs.statSync(this.path, { throwIfNoEntry: false })
    if (earlier) fs.accessSync(this.path, fs.constants.W_OK)
    const nameless = openNameless(folder)
    this.isNameless = nameless !== undefined
    if (!this.isNameless) removeOnSignal(this.hiddenPath)
    this.fd = nameless ?? fs.openSync(this.hiddenPath, 'wx')
    if (earlier) fs.fchmodSync(this.fd, earlier.mode & 0o777)
  }

  /** Does every step that needs disk space, so that `publish` has only to rename the file. */
  async prepare(): Promise<void> {
    if (this.isPrepared) return
    // Network file systems, which do not support unnamed files, may report a full disk only on
    // fsync.
    if (this.isNameless) await this.takeHiddenName()
    else fs.fsyncSync(this.fd)
    this.isPrepared = true
  }

  publish(path = this.path): void {
    fs.renameSync(this.hiddenPath, path)
  }

  close(): void {
    removeHiddenFile(this.hiddenPath)
    fs.closeSync(this.fd)
  }

  /** Node cannot give an open file a name, but `ln -L` can. If that fails, the file is copied. */
  private async takeHiddenName(): Promise<void> {
    removeOnSignal(this.hiddenPath)
    const { size, atime, mtime } = fs.fstatSync(this.fd)
    if (size > SMALL_FILE_BYTES) {
      const { execFile } = await import('node:child_process')
      const link = ['-L', '--', `/proc/${process.pid}/fd/${this.fd}`, this.hiddenPath]
      await promisify(execFile)('ln', link).catch(() => undefined)
    }
    if (!fs.existsSync(this.hiddenPath)) {
      fs.copyFileSync(`/proc/self/fd/${this.fd}`, this.hiddenPath)
      // Keep the original times: an index must not be older than its data file, whichever of the
      // two is copied first.
      fs.utimesSync(this.hiddenPath, atime, mtime)
    }
  }
}

function openNameless(folder: string): number | undefined {
  if (process.platform !== 'linux' || !fs.existsSync('/proc/self/fd')) return undefined
  return attempt(() => fs.openSync(folder, O_TMPFILE | fs.constants.O_RDWR, 0o666))
}

/** Where writing to `path` would really go. That file need not exist yet. */
export function followLinks(path: string): string {
  // Linux follows at most 40 links. A loop of links fails later, when the path is used.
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

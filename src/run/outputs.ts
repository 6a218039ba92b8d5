import { existsSync, lstatSync, rmSync } from 'node:fs'
import { Output, type OutputLocation } from '../io/output.js'
import { followLinks } from '../io/pending-file.js'
import { indexesOf } from '../io/stale-indexes.js'
import { reasonOf } from '../util/errors.js'
import { listed } from '../util/text.js'
import { untilAborted } from './until-aborted.js'

/** The places that a run writes to. Its files appear together, once it has succeeded. */
export class Outputs {
  private readonly all = new Set<Output>()
  private readonly taps = new Set<Output>()

  constructor(private readonly warn: (message: string) => void) {}

  open(location: OutputLocation, { isTap = false } = {}): Output {
    const output = new Output(location)
    this.all.add(output)
    if (isTap) this.taps.add(output)
    return output
  }

  discard(output: Output): void {
    this.all.delete(output)
    output.close()
  }

  /**
   * No file is renamed to its final name until every output is finished, since finishing any of
   * them may fail.
   */
  async commit(signal: AbortSignal): Promise<void> {
    const { fileOutputs } = this
    const streams = [...this.all].filter(({ isFile }) => !isFile)
    signal.throwIfAborted()
    for (const output of fileOutputs) await output.finish()
    // Finish the streams last, because their readers treat the end of a stream as success.
    for (const output of streams) {
      signal.throwIfAborted()
      await untilAborted(output.finish(), signal)
    }
    signal.throwIfAborted()
    for (const output of fileOutputs) {
      output.publish()
      this.taps.delete(output)
    }
    const files = fileOutputs.map(({ name }) => name)
    const written = new Set(files.map(followLinks))
    for (const file of files) {
      this.removeIndexes(file, written)
      if (isLink(file)) this.removeIndexes(followLinks(file), written)
      if (existsSync(`${file}.md5`) && !written.has(followLinks(`${file}.md5`))) {
        this.warn(
          `${file}.md5 is the checksum of an earlier ${file}, and may not match the new one.`,
        )
      }
    }
  }

  /** Keeps the taps of a failed run as FILE.partial, since they may explain the failure. */
  async keepTaps(): Promise<void> {
    for (const tap of this.taps) {
      try {
        const path = await tap.keepPartial()
        if (path) this.warn(`the run failed, and the lines tapped so far are kept in ${path}.`)
      } catch (error) {
        this.warn(`the run failed, and the tap ${tap.name} could not be kept: ${reasonOf(error)}.`)
      }
    }
  }

  /** After a closed pipe the exit status is 0, so a user would think that the files were written. */
  warnOfUnwrittenFiles(): void {
    const names = this.fileOutputs.map(({ name }) => name)
    if (names.length === 0) return
    this.warn(`a reader closed the pipe early, so this run did not write ${listed(names, 'or')}.`)
  }

  close(): void {
    for (const output of this.all) this.discard(output)
  }

  private get fileOutputs(): Output[] {
    return [...this.all].filter(({ isFile }) => isFile)
  }

  /** Removes the indexes of an earlier file of this name, which would mislead a reader of the new one. */
  private removeIndexes(file: string, written: Set<string>): void {
    for (const { path, alsoOf } of indexesOf(file)) {
      try {
        if (written.has(followLinks(path))) continue
        if (alsoOf) throw new Error(`it may be the index of ${alsoOf}`)
        rmSync(path, { force: true })
      } catch (error) {
        this.warn(`${path} does not match the new ${file}, but stays: ${reasonOf(error)}.`)
      }
    }
  }
}

function isLink(path: string): boolean {
  return lstatSync(path).isSymbolicLink()
}

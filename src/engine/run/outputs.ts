import { lstatSync, rmSync } from 'node:fs'
import { Output, type OutputLocation } from '../../io/output.js'
import { followLinks } from '../../io/pending-file.js'
import { indexesOf } from '../../io/stale-indexes.js'
import { reasonOf } from '../../util/errors.js'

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

  async commit(): Promise<void> {
    // A stream may fail as it ends, and no file should have appeared by then.
    for (const output of [...this.all].sort((a, b) => Number(a.isFile) - Number(b.isFile))) {
      await output.commit()
      this.taps.delete(output)
    }
    const files = [...this.all].filter(({ isFile }) => isFile).map(({ name }) => name)
    const written = new Set(files.map(followLinks))
    for (const file of files) {
      this.removeIndexes(file, written)
      if (isLink(file)) this.removeIndexes(followLinks(file), written)
    }
  }

  /** The taps of a failed run may explain it. */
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

  close(): void {
    for (const output of this.all) this.discard(output)
  }

  /** Those of an earlier file of this name would lead a reader astray. */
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

// Inputs that can be read more than once: for the header, for the order, and for the records.
import { type BigIntStats, fstatSync, statSync } from 'node:fs'
import { type Input, type InputLocation, isStandardInput, openInput } from '../../../io/input.js'
import { type ByteRange, readRanges } from '../../../io/read-ranges.js'
import type { Run } from '../../../run/run.js'
import type { TempFile } from '../../../spill/temp-file.js'
import { attempt, DedupError, UsageError } from '../../../util/errors.js'
import { isUrl } from '../../../util/urls.js'
import { changedInput } from '../store/reload.js'

/** Opens the input at its start. */
export type MergeInput = () => Promise<Input>

/** Copies of inputs that cannot be read twice. They share one temp file, so they need only one handle. */
export class Copies {
  private file: TempFile | undefined

  constructor(private readonly run: Run) {}

  async add(
    chunks: AsyncIterable<Uint8Array>,
    { name, ownName }: Pick<Input, 'name' | 'ownName'>,
  ): Promise<MergeInput> {
    const file = (this.file ??= this.run.budget.openFile())
    const parts: ByteRange[] = []
    for await (const chunk of chunks) {
      if (!file.isOpen) break // The run has failed.
      const start = file.append(chunk)
      if (parts.at(-1)?.end === start) parts.at(-1)!.end = file.end
      else parts.push({ start, end: file.end })
    }
    return () => {
      const reader = readRanges(file, name, parts)
      return Promise.resolve({ name, ownName, reader, close: () => undefined })
    }
  }

  close(): void {
    this.file?.close()
  }
}

/**
 * Pipes are copied to a temp file all at once, since one program may be writing them all. URLs, and
 * files that `openPart` reads, are copied one at a time. Other files are read in place.
 */
export function mergeInputsOf(
  locations: InputLocation[],
  copies: Copies,
  run: Run,
  openPart?: (location: InputLocation) => Promise<Input>,
): Promise<MergeInput[]> {
  const found = locations.map(statOf)
  checkLocations(locations, found, run)
  async function copy(location: InputLocation): Promise<MergeInput> {
    const input = await (openPart?.(location) ?? openInput(location, run.signal))
    let isOpen = true
    const close = (): void => {
      if (isOpen) input.close()
      isOpen = false
    }
    run.defer(close)
    return copies.add(input.reader.chunks(), input).finally(close)
  }
  let download: Promise<MergeInput | undefined> = Promise.resolve(undefined)
  return Promise.all(
    locations.map(async (location, i) => {
      if (typeof location !== 'string' || isStandardInput(location)) return copy(location)
      if (found[i]?.isFile() && !openPart) return fileSource(location, found[i])
      if (!found[i]?.isFile() && !isUrl(location)) return copy(location)
      const source = download.then(() => copy(location))
      download = source
      return source
    }),
  )
}

function fileSource(path: string, first: BigIntStats): MergeInput {
  return () => {
    const now = statOf(path)
    if (now?.size !== first.size || now.mtimeNs !== first.mtimeNs) throw changedInput(path)
    return openInput(path)
  }
}

function checkLocations(
  locations: InputLocation[],
  found: (BigIntStats | undefined)[],
  run: Run,
): void {
  const seen = new Set<unknown>()
  locations.forEach((location, i) => {
    const stats = found[i]
    const isPath = typeof location === 'string' && !isUrl(location)
    if (isPath && !stats) {
      throw new DedupError(location, {
        code: 'ERR_READ',
        cause: 'cannot read it: there is no such file, or its folder is closed to you',
        remedy: `Check the path of the input.${i === locations.length - 1 ? ' Name the output with -o.' : ''}`,
      })
    }
    const identity = stats ? `${stats.dev}:${stats.ino}` : location
    if (!seen.has(identity)) return void seen.add(identity)
    const name = typeof location === 'string' ? location : 'a stream'
    if (!isUrl(name) && (!stats?.isFile() || isStandardInput(location))) {
      throw new UsageError(`${name} is given twice, and can be read only once`, 'Give it once.')
    }
    run.warn(`${name} is among the inputs twice, so each of its reads will have a duplicate.`)
  })
}

function statOf(location: InputLocation): BigIntStats | undefined {
  if (typeof location !== 'string' || isUrl(location)) return undefined
  const options = { bigint: true } as const
  return attempt(() =>
    isStandardInput(location) ? fstatSync(0, options) : statSync(location, options),
  )
}

import { existsSync, statSync } from 'node:fs'
import { END_MARKER, isBgzf, TRAILER_BYTES } from '../../../formats/bgzf/block.js'
import { damagedBlock } from '../../../formats/bgzf/split-blocks.js'
import {
  type ContainerSpan,
  readContainerIndex,
  unusableIndex,
} from '../../../formats/cram/container-index.js'
import { checkCramEnd, decodeCram, END_BYTES } from '../../../formats/cram/cram-codec.js'
import type { ByteReader } from '../../../io/byte-reader.js'
import { type Input, type InputLocation, isStandardInput, openInput } from '../../../io/input.js'
import { type ByteRange, readRanges } from '../../../io/read-ranges.js'
import { indexNames } from '../../../io/stale-indexes.js'
import type { Header } from '../../../model/header.js'
import type { Run } from '../../../run/run.js'
import { Workers } from '../../../run/workers.js'
import { DedupError, UsageError } from '../../../util/errors.js'
import { shellLine } from '../../../util/shell.js'
import { isUrl } from '../../../util/urls.js'
import { openBam } from '../open-bam.js'
import type { Chunk } from '../record-source.js'
import type { Region } from './regions.js'
import { groupRegions, viewHeader, viewRegions } from './samtools-view.js'

/** Enough of a file's start to tell its format. */
const START_BYTES = 64

/** A sorted, indexed BAM, CRAM or bgzipped SAM file, parts of which are read by running samtools. */
export interface IndexedFile {
  name: string
  header: Header
  /**
   * BAM records in the order of the file, each once. They include all that overlap any of the
   * regions, and may include others.
   */
  chunksAround(regions: readonly Region[]): AsyncGenerator<Chunk>
}

/** `input` is the local file, which must stay open while the result is in use. */
export async function openIndexedFile(
  input: Input,
  reference: string | undefined,
  run: Run,
): Promise<IndexedFile> {
  const { name, size = 0 } = input
  const read = (ranges: ByteRange[]): ByteReader => readRanges(input.file!, name, ranges)
  const start = await input.reader.peek(START_BYTES)
  const tail = await read([{ start: Math.max(size - END_BYTES, 0), end: size }]).take(END_BYTES)
  const isCram = start.toString('latin1', 0, 4) === 'CRAM'
  const index = findIndex(name, isCram ? ['.crai'] : ['.bai', '.csi'])
  // samtools only warns of a missing end marker, and gives the records before the cut.
  if (isCram) checkCramEnd(start, tail, name)
  else if (isBgzf(start)) checkBgzfEnd(tail, name, size)

  // samtools only decodes the containers that we choose. Its own search for several regions of a
  // CRAM loses some records and repeats others, at least in version 1.16.
  const cramRanges = isCram && (await readContainerIndex(index, { name, size, start }))
  const options = { ...run.cramOptions(name, reference), warn: onceEach(run), task: '--region' }
  const context = { name, workers: new Workers(0) }
  const headerOnly = cramRanges ? decodeCram(read(cramRanges([])), options) : viewHeader(options)
  const { codec, chunks } = await openBam(headerOnly, context)
  const { header } = codec
  // Reading on to the end checks that samtools succeeded. A record would mean that the index
  // lacks the first container.
  if (!(await chunks[Symbol.asyncIterator]().next()).done) throw unusableIndex(name)

  function spanOf({ reference, start, end }: Region): ContainerSpan {
    return { referenceId: header.placeOf(reference), start, end }
  }
  async function* chunksAround(regions: readonly Region[]): AsyncGenerator<Chunk> {
    for (const group of cramRanges ? [regions] : groupRegions(regions, header)) {
      let stop = (): void => undefined
      const own = { ...options, defer: (kill: () => void) => run.defer((stop = kill)) }
      try {
        const bam = cramRanges
          ? decodeCram(read(cramRanges(group.map(spanOf))), own)
          : viewRegions(group, own)
        yield* (await openBam(bam, context)).chunks
      } finally {
        stop()
      }
    }
  }
  return { name, header, chunksAround }
}

export function openLocalFile(location: InputLocation): Promise<Input> {
  const isPath = typeof location === 'string' && !isStandardInput(location) && !isUrl(location)
  // For a missing file, `openInput` throws its usual error.
  if (isPath && (!existsSync(location) || statSync(location).isFile())) return openInput(location)
  throw new UsageError(
    '--region needs a local file with an index, and cannot read a pipe, a stream or a URL',
    'Name the file itself, or take its first records with --head.',
  )
}

function findIndex(path: string, extensions: string[]): string {
  const found = indexNames(path, extensions).find((name) => existsSync(name))
  if (found !== undefined) return found
  throw new DedupError(path, {
    code: 'ERR_READ',
    cause: `--region needs an index, and this file has no ${extensions.join(' or ')} beside it`,
    remedy: /\.sam$/i.test(path)
      ? 'Plain SAM cannot have one. Use --head, or make a BAM with samtools sort --write-index.'
      : `If the file is sorted by coordinate, ${shellLine(['samtools', 'index', path])} makes one. --head needs none.`,
  })
}

/** The last block must be empty, which its trailer shows: a checksum and a length of zero. */
function checkBgzfEnd(tail: Buffer, path: string, size: number): void {
  if (tail.subarray(-TRAILER_BYTES).equals(END_MARKER.subarray(-TRAILER_BYTES))) return
  throw damagedBlock(
    path,
    size,
    'the BGZF end marker is missing, so the file was probably cut short',
  )
}

/** samtools runs several times, and would repeat its warnings. */
function onceEach(run: Run): (warning: string) => void {
  const given = new Set<string>()
  return (warning) => {
    if (!given.has(warning)) run.warn(warning)
    given.add(warning)
  }
}

import { existsSync, statSync } from 'node:fs'
import { END_MARKER, isBgzf, TRAILER_BYTES } from '../../../formats/bgzf/block.js'
import { damagedBlock } from '../../../formats/bgzf/split-blocks.js'
import {
  ContainerIndex,
  type ContainerSpan,
  unusableIndex,
} from '../../../formats/cram/container-index.js'
import { checkCramEnd, decodeCram, END_BYTES } from '../../../formats/cram/cram-codec.js'
import type { CramOptions } from '../../../formats/cram/samtools.js'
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
import { type View, viewHeader, viewRegions } from './samtools-view.js'

/** Enough of a file's start to tell its format. */
const START_BYTES = 64

/** A sorted, indexed BAM, CRAM or bgzipped SAM file, parts of which are read by running samtools. */
export class IndexedFile {
  header!: Header

  private constructor(
    readonly name: string,
    private readonly options: CramOptions,
    /** For a CRAM file, makes the smaller CRAM that covers some regions. */
    private readonly cramAround: ((spans: ContainerSpan[]) => ByteReader) | undefined,
  ) {}

  /** `input` is the local file, which must stay open while this is in use. */
  static async open(input: Input, reference: string | undefined, run: Run): Promise<IndexedFile> {
    const { name, size = 0 } = input
    const read = (ranges: ByteRange[]): ByteReader => readRanges(input.file!.fd, name, ranges)
    const start = await input.reader.peek(START_BYTES)
    const tail = await read([{ start: Math.max(size - END_BYTES, 0), end: size }]).take(END_BYTES)
    const isCram = start.toString('latin1', 0, 4) === 'CRAM'
    const index = findIndex(name, isCram ? ['.crai'] : ['.bai', '.csi'])
    // samtools only warns of a missing end marker, and gives the records before the cut.
    if (isCram) checkCramEnd(start, tail, name)
    else if (isBgzf(start)) checkBgzfEnd(tail, name, size)

    const containers = isCram ? await ContainerIndex.read(index, { name, size, start }) : undefined
    const options = { ...run.cramOptions(name, reference), warn: onceEach(run), task: '--region' }
    const cramAround = containers && ((spans: ContainerSpan[]) => read(containers.rangesFor(spans)))
    const file = new IndexedFile(name, options, cramAround)
    const { header, chunks } = await file.read(
      (cramAround ? file.viewCram([]) : viewHeader)(options),
    )
    // Reading on to the end checks that samtools succeeded. A record would mean that the index
    // lacks the first container.
    if (!(await chunks[Symbol.asyncIterator]().next()).done) throw unusableIndex(name)
    file.header = header
    return file
  }

  /**
   * BAM records in the order of the file, each once. They include all that overlap any of the
   * regions, and may include others.
   */
  async *chunksAround(regions: readonly Region[]): AsyncGenerator<Chunk> {
    const { cramAround, header, options } = this
    const views = cramAround ? [this.viewCram(regions)] : viewRegions(regions, header)
    for (const view of views) {
      let stop = (): void => undefined
      try {
        const bam = view({ ...options, defer: (kill) => options.defer((stop = kill)) })
        yield* (await this.read(bam)).chunks
      } finally {
        stop()
      }
    }
  }

  /**
   * samtools only decodes the containers that we choose. Its own search for several regions of a
   * CRAM loses some records and repeats others, at least in version 1.16.
   */
  private viewCram(regions: readonly Region[]): View {
    const spans = regions.map(({ reference, start, end }) => {
      return { referenceId: this.header.placeOf(reference), start, end }
    })
    return (options) => decodeCram(this.cramAround!(spans), options)
  }

  private read(bam: ByteReader): ReturnType<typeof openBam> {
    return openBam(bam, { name: this.name, workers: new Workers(0) })
  }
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

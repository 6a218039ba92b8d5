import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { type CramOptions, readable, Samtools } from '../../../formats/cram/samtools.js'
import { ByteReader } from '../../../io/byte-reader.js'
import { type InputLocation, isStandardInput, openInput } from '../../../io/input.js'
import type { Header } from '../../../model/header.js'
import { DedupError, UsageError } from '../../../util/errors.js'
import { shellLine } from '../../../util/shell.js'
import { encodeText } from '../../../util/text.js'
import { isUrl } from '../../../util/urls.js'
import type { Run } from '../../../run/run.js'
import { Workers } from '../../../run/workers.js'
import { openBam } from '../open-bam.js'
import type { Chunk, RecordSource } from '../record-source.js'
import { type Region, UNPLACED } from './regions.js'

const INDEX_EXTENSIONS = ['.bai', '.csi', '.crai']

/** A sorted, indexed file whose regions are read by running samtools. */
export class IndexedFile {
  private readonly options: CramOptions

  private constructor(
    readonly name: string,
    reference: string | undefined,
    run: Run,
  ) {
    // samtools runs several times, and would repeat its warnings.
    const warnings = new Set<string>()
    const warn = (message: string): void => {
      if (!warnings.has(message)) run.warn(message)
      warnings.add(message)
    }
    this.options = { ...run.cramOptions(name, reference), warn, task: '--region' }
  }

  static async open(
    location: InputLocation,
    reference: string | undefined,
    run: Run,
  ): Promise<IndexedFile> {
    const isPath = typeof location === 'string' && !isStandardInput(location) && !isUrl(location)
    // For a missing file, let `openInput` throw its usual error.
    if (isPath && !existsSync(location)) await openInput(location)
    if (!isPath || !statSync(location).isFile()) {
      throw new UsageError(
        '--region needs a local file with an index, and cannot read a pipe, a stream or a URL',
        'Name the file itself, or take its first records with --head.',
      )
    }
    checkHasIndex(location)
    return new IndexedFile(location, reference, run)
  }

  async header(): Promise<Header> {
    const { header, chunks } = await this.view(['--header-only'])
    // Reading on to the end checks that samtools succeeded.
    await chunks[Symbol.asyncIterator]().next()
    return header
  }

  /** The BAM records that overlap any of the regions, in the order of the file. */
  async *chunksIn(regions: readonly Region[]): AsyncGenerator<Chunk> {
    const placed = regions.filter(({ reference }) => reference !== UNPLACED)
    const bed = placed.map(({ reference, start, end }) => `${reference}\t${start - 1}\t${end}\n`)
    if (placed.length > 0) yield* this.chunksOf(['-M', '-L', '-'], [], bed.join(''))
    if (placed.length < regions.length) yield* this.chunksOf([], [UNPLACED])
  }

  private async *chunksOf(flags: string[], regions: string[], stdin = ''): AsyncGenerator<Chunk> {
    const { chunks, stop } = await this.view(flags, regions, stdin)
    try {
      yield* chunks
    } finally {
      stop()
    }
  }

  private async view(
    flags: string[],
    regions: string[] = [],
    stdin = '',
  ): Promise<RecordSource & { stop: () => void }> {
    const { name, options } = this
    // By default samtools generates the MD and NM tags that a CRAM does not store.
    const args = ['view', '--no-PG', '--uncompressed', '--input-fmt-option=decode_md=0', ...flags]
    if (options.reference !== undefined) args.push('--reference', readable(options.reference))
    const samtools = new Samtools([...args, resolve(name), ...regions], options)
    samtools.child.stdin.end(encodeText(stdin))
    async function* bam(): AsyncGenerator<Buffer> {
      yield* samtools.child.stdout
      await samtools.finished().catch((error: Error) => {
        throw /load .*index/.test(error.message) ? unusableIndex(name) : error
      })
    }
    const records = await openBam(ByteReader.from(bam()), { name, workers: new Workers(0) })
    return { ...records, stop: () => samtools.child.kill('SIGKILL') }
  }
}

/** Looks where samtools does: for in.bam, at in.bam.bai and at in.bai. */
function checkHasIndex(path: string): void {
  const stems = [path, path.replace(/\.[^./]+$/, '')]
  if (stems.some((stem) => INDEX_EXTENSIONS.some((end) => existsSync(stem + end)))) return
  throw new DedupError(path, {
    cause: '--region needs an index, and this file has no .bai, .csi or .crai beside it',
    remedy: /\.sam$/i.test(path)
      ? 'Plain SAM cannot have one. Use --head, or make a BAM with samtools sort --write-index.'
      : `If the file is sorted by coordinate, ${shellLine(['samtools', 'index', path])} makes one. --head needs none.`,
  })
}

function unusableIndex(path: string): DedupError {
  return new DedupError(path, {
    cause: 'samtools cannot load the index beside this file',
    remedy: `Make the index again with ${shellLine(['samtools', 'index', path])}.`,
  })
}

// samtools reads and writes CRAM for us, and we exchange BAM with it through pipes. samtools.ts runs
// it, and check-reference.ts checks the FASTA file before it is used for writing.
import { pipeline } from 'node:stream/promises'
import { ByteReader } from '../../io/byte-reader.js'
import type { Sink } from '../../io/output.js'
import type { Header } from '../../model/header.js'
import { DAMAGED_FILE_REMEDY, DedupError } from '../../util/errors.js'
import { checkReference } from './check-reference.js'
import { type CramOptions, PASS_REFERENCE, type Samtools, startView } from './samtools.js'

/** The length of the empty container that ends a file of CRAM 3. */
export const END_BYTES = 38
const CRAM_2_1_END_BYTES = 30

export function decodeCram(reader: ByteReader, options: CramOptions): ByteReader {
  const tags = options.noDecodeMd ? ['--input-fmt-option=decode_md=0'] : []
  const samtools = startView(['--bam', '--fast', ...tags], options)
  let readFailure: Error | undefined
  pipeline(checkingEnd(reader, options.name), samtools.child.stdin).catch((error: unknown) => {
    if (error instanceof DedupError) readFailure = error
  })
  async function* bam(): AsyncGenerator<Buffer> {
    yield* samtools.child.stdout
    await samtools.finished().finally(() => {
      if (readFailure) throw readFailure
    })
  }
  return ByteReader.from(bam())
}

/** `start` holds the file's first bytes. Before CRAM 2.1 there was no end marker. */
export function endMarkerBytes(start: Buffer): number {
  const version = start.toString('hex', 4, 6)
  if (version < '0201') return 0
  return version < '0300' ? CRAM_2_1_END_BYTES : END_BYTES
}

/**
 * Refuses a CRAM that was cut between two containers, which samtools accepts. `tail` holds its last
 * END_BYTES. The end marker has the letters EOF.
 */
export function checkCramEnd(start: Buffer, tail: Buffer, name: string): void {
  if (endMarkerBytes(start) === 0 || tail.includes('EOF')) return
  throw new DedupError(name, {
    cause: 'the CRAM end marker is missing, so the file was probably cut short',
    remedy: DAMAGED_FILE_REMEDY,
  })
}

async function* checkingEnd(reader: ByteReader, name: string): AsyncGenerator<Buffer> {
  const start = await reader.peek(6)
  let tail = Buffer.alloc(0)
  for await (const chunk of reader.chunks()) {
    tail = Buffer.concat([tail, chunk.subarray(-END_BYTES)]).subarray(-END_BYTES)
    yield chunk
  }
  checkCramEnd(start, tail, name)
}

/**
 * Converts the BAM written to it into CRAM, and writes that to `output`. If `indexFd` is given, it
 * also writes the index to that file.
 */
export class CramEncoder implements Sink {
  private readonly samtools: Samtools
  private readonly copied: Promise<void>

  constructor(
    output: Sink,
    { level, indexFd }: { level?: number; indexFd?: number },
    private readonly options: CramOptions,
  ) {
    if (options.reference === undefined) {
      const cause = 'CRAM output needs a reference'
      throw new DedupError(options.name, { code: 'ERR_USAGE', cause, remedy: PASS_REFERENCE })
    }
    // By default samtools drops the MD and NM tags that it could compute again. From 1.22 on it also
    // defaults to CRAM 3.1, which older Picard and GATK cannot read.
    const format = `cram,version=3.0,store_md=1,store_nm=1${level === undefined ? '' : `,level=${level}`}`
    this.samtools = startView(['--output-fmt', format], options, indexFd)
    this.copied = this.copyTo(output)
    this.copied.catch(() => this.samtools.child.kill())
  }

  checkHeader(header: Header): Promise<void> {
    return checkReference(header, this.options.reference!, this.options)
  }

  /** Rejects if samtools cannot be run. */
  started(): Promise<void> {
    return this.samtools.started
  }

  async write(bytes: Uint8Array): Promise<void> {
    const error = await new Promise((done) => this.samtools.child.stdin.write(bytes, done))
    if (!error) return
    await this.finish()
    throw this.samtools.failure('it stopped reading')
  }

  async finish(): Promise<void> {
    this.samtools.child.stdin.end()
    await this.copied
    await this.samtools.finished()
  }

  private async copyTo(output: Sink): Promise<void> {
    for await (const bytes of this.samtools.child.stdout) await output.write(bytes as Buffer)
  }
}

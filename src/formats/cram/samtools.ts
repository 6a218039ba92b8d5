// CRAM goes through samtools, as BAM on our side of a pipe.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import { accessSync, constants } from 'node:fs'
import { devNull } from 'node:os'
import { resolve } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { ByteReader } from '../../io/byte-reader.js'
import type { Sink } from '../../io/output.js'
import { DAMAGED_FILE_REMEDY, DedupError, errorCode, reasonOf } from '../../util/errors.js'

const END_CONTAINER_BYTES = 38
const MAX_LOG_LENGTH = 4096
const PASS_REFERENCE = 'Pass --reference with the FASTA file that the reads were aligned to.'

export interface CramOptions {
  /** Of the file, for messages. */
  name: string
  reference: string | undefined
  threads: number
  warn(message: string): void
  /** Is given a way to stop samtools, for when the run ends. */
  defer(stop: () => void): void
}

export function decodeCram(reader: ByteReader, options: CramOptions): ByteReader {
  const samtools = new Samtools(['--bam', '--fast'], options)
  let readFailure: Error | undefined
  pipeline(checkingEnd(reader, options.name), samtools.child.stdin).catch((error: unknown) => {
    if (error instanceof DedupError) readFailure = error
  })
  async function* bam(): AsyncGenerator<Buffer> {
    yield* samtools.child.stdout
    await samtools
      .finished()
      .catch((error: unknown) => Promise.reject(readFailure ?? (error as Error)))
    if (readFailure) throw readFailure
  }
  return ByteReader.from(bam())
}

/** samtools lets pass a CRAM that was cut between two containers. Since 2.1 a last one says EOF. */
async function* checkingEnd(reader: ByteReader, name: string): AsyncGenerator<Buffer> {
  const hasMarker = (await reader.peek(6)).toString('hex', 4) >= '0201'
  let tail = Buffer.alloc(0)
  for await (const chunk of reader.chunks()) {
    tail = Buffer.concat([tail, chunk.subarray(-END_CONTAINER_BYTES)]).subarray(
      -END_CONTAINER_BYTES,
    )
    yield chunk
  }
  if (hasMarker && !tail.includes('EOF')) {
    throw new DedupError(name, {
      cause: 'the CRAM end marker is missing, so the file was probably cut short',
      remedy: DAMAGED_FILE_REMEDY,
    })
  }
}

/** Takes BAM, and writes CRAM to `output`. */
export class CramEncoder implements Sink {
  private readonly samtools: Samtools
  private readonly copied: Promise<void>

  constructor(output: Sink, level: number | undefined, options: CramOptions) {
    if (options.reference === undefined) {
      const cause = 'CRAM output needs a reference'
      throw new DedupError(options.name, { cause, remedy: PASS_REFERENCE })
    }
    const format = level === undefined ? 'cram' : `cram,level=${level}`
    this.samtools = new Samtools(['--output-fmt', format], options)
    this.copied = this.copyTo(output)
    this.copied.catch(() => this.samtools.child.kill())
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

/** One `samtools view`, from its standard input to its standard output. */
class Samtools {
  readonly child: ChildProcessWithoutNullStreams
  readonly started: Promise<void>
  private readonly ended: Promise<string | undefined>
  private log = ''

  constructor(
    format: string[],
    private readonly options: CramOptions,
  ) {
    const args = ['view', '--no-PG', `--threads=${options.threads}`, ...format]
    if (options.reference !== undefined) args.push('--reference', readable(options.reference))
    // With no REF_PATH, htslib asks a public server for references, which nobody here asked for.
    const env = { ...process.env, REF_PATH: process.env.REF_PATH || devNull }
    const child = (this.child = spawn('samtools', [...args, '-'], { env }))
    options.defer(() => child.kill('SIGKILL'))
    child.stdin.on('error', () => undefined) // Its status and log say more.
    child.stderr.on(
      'data',
      (text: Buffer) => (this.log = (this.log + String(text)).slice(0, MAX_LOG_LENGTH)),
    )
    this.started = new Promise((done, fail) => {
      child.once('spawn', done).on('error', (error) => fail(notInstalled(options.name, error)))
    })
    this.started.catch(() => undefined) // `finished` awaits it.
    this.ended = new Promise((done) => {
      child.once('close', (code, signal) =>
        done(code === 0 ? undefined : `it ended with ${signal ?? `status ${code}`}`),
      )
    })
  }

  async finished(): Promise<void> {
    await this.started
    const failure = await this.ended
    if (failure !== undefined) throw this.failure(failure)
    if (this.said) this.options.warn(`samtools, on ${this.options.name}: ${this.said}.`)
  }

  private get said(): string {
    return this.log.trim().split('\n').slice(0, 3).join('; ').replace(/\.$/, '')
  }

  failure(fallback = 'it gave no reason'): DedupError {
    const { said } = this
    return new DedupError(this.options.name, {
      cause: `samtools failed on the CRAM: ${said || fallback}`,
      remedy: /reference|\bref\b|md5|fai/i.test(said.replace(/fail/gi, ''))
        ? PASS_REFERENCE
        : 'Check the file with samtools quickcheck, and that samtools is version 1.13 or later.',
    })
  }
}

function readable(reference: string): string {
  try {
    accessSync(reference, constants.R_OK)
    return resolve(reference)
  } catch (error) {
    const cause = `cannot read the reference: ${reasonOf(error)}`
    throw new DedupError(reference, { cause, remedy: PASS_REFERENCE })
  }
}

function notInstalled(name: string, error: Error): DedupError {
  const reason =
    errorCode(error) === 'ENOENT' ? 'is not on PATH' : `does not start: ${reasonOf(error)}`
  return new DedupError(name, {
    cause: `CRAM needs samtools, which ${reason}`,
    remedy: 'Install samtools, for example with apt install samtools or conda install samtools.',
  })
}

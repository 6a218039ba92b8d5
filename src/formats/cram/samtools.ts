import { type ChildProcessWithoutNullStreams, spawn, type StdioOptions } from 'node:child_process'
import { accessSync, constants } from 'node:fs'
import { devNull } from 'node:os'
import { resolve } from 'node:path'
import { DedupError, errorCode, reasonOf } from '../../util/errors.js'

const MAX_LOG_LENGTH = 4096
export const PASS_REFERENCE = 'Pass --reference with the FASTA file that the reads were aligned to.'

export interface CramOptions {
  /** The name of the CRAM file, for messages. */
  name: string
  reference: string | undefined
  threads: number
  /** Leave out the MD and NM tags that the file does not store. */
  noDecodeMd?: boolean
  /** What samtools is needed for, for messages. The default is CRAM. */
  task?: string
  warn(message: string): void
  /** Registers a function that stops samtools when the run ends. */
  defer(stop: () => void): void
}

/** Starts `samtools view`, from its standard input to its standard output. It may also write an index. */
export function startView(format: string[], options: CramOptions, indexFd?: number): Samtools {
  const args = ['view', '--no-PG', `--threads=${options.threads}`, ...format]
  if (options.reference !== undefined) args.push('--reference', readable(options.reference))
  if (indexFd !== undefined) args.push('--write-index', '-o', '-##idx##/dev/fd/3')
  return new Samtools([...args, '-'], options, indexFd)
}

export class Samtools {
  readonly child: ChildProcessWithoutNullStreams
  readonly started: Promise<void>
  private readonly ended: Promise<string | undefined>
  private log = ''

  /** samtools gets `extraFd` as its descriptor 3. */
  constructor(
    args: string[],
    private readonly options: CramOptions,
    extraFd?: number,
  ) {
    const stdio: StdioOptions = ['pipe', 'pipe', 'pipe', extraFd ?? 'ignore']
    const child = spawn('samtools', args, { env: offline(), stdio }) as typeof this.child
    this.child = child
    options.defer(() => {
      child.kill('SIGKILL')
      child.stdout.destroy()
    })
    child.stdin.on('error', () => undefined) // The exit status and the log explain a broken pipe better.
    child.stderr.on(
      'data',
      (text: Buffer) => (this.log = (this.log + String(text)).slice(0, MAX_LOG_LENGTH)),
    )
    this.started = new Promise((done, fail) => {
      child.once('spawn', done).on('error', (error) => fail(notInstalled(options, error)))
    })
    this.started.catch(() => undefined) // Avoids an unhandled rejection. `finished` throws it.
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
      cause: `samtools failed on ${this.options.task ?? 'the CRAM'}: ${said || fallback}`,
      remedy: /reference|\bref\b|md5|fai/i.test(said.replace(/fail/gi, ''))
        ? `No reference is fetched from the network. ${PASS_REFERENCE}`
        : `Check the file with samtools quickcheck, ${this.options.task ? 'that its index is up to date, ' : ''}and that samtools is version 1.13 or later.`,
    })
  }
}

/**
 * An environment in which samtools cannot download a missing reference. htslib would try a public
 * server, a URL in REF_PATH, or a URL in an @SQ line's UR field, and no option disables the last of
 * these. htslib downloads with libcurl, so this sets a proxy with an unknown scheme, which makes
 * libcurl fail.
 */
function offline(): NodeJS.ProcessEnv {
  const others = Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name))
  return {
    ...Object.fromEntries(others),
    REF_PATH: process.env.REF_PATH || devNull,
    all_proxy: 'offline://localhost',
  }
}

export function readable(reference: string): string {
  try {
    accessSync(reference, constants.R_OK)
    return resolve(reference)
  } catch (error) {
    const cause = `cannot read the reference: ${reasonOf(error)}`
    throw new DedupError(reference, { code: 'ERR_READ', cause, remedy: PASS_REFERENCE })
  }
}

function notInstalled({ name, task = 'CRAM' }: CramOptions, error: Error): DedupError {
  const reason =
    errorCode(error) === 'ENOENT' ? 'is not on PATH' : `does not start: ${reasonOf(error)}`
  return new DedupError(name, {
    code: 'ERR_SAMTOOLS',
    cause: `${task} needs samtools, which ${reason}`,
    remedy: 'Install samtools, for example with apt install samtools or conda install samtools.',
  })
}

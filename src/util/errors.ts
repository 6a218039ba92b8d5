import { withLimitNamed } from './address-space.js'
import { withVisibleControls } from './text.js'
import { withoutSecrets } from './urls.js'

/** The kinds of failure, which sam-dedup-library(3) lists for programs to act on. */
export type ErrorCode =
  | 'ERR_USAGE'
  | 'ERR_BAD_INPUT'
  | 'ERR_READ'
  | 'ERR_WRITE'
  | 'ERR_PLUGIN'
  | 'ERR_SAMTOOLS'
  | 'ERR_MEMORY'
  | 'ERR_INTERNAL'
  | 'ABORT_ERR'

/** What is wrong, and what the user can do about it. */
export interface Problem {
  cause: string
  remedy: string
  /** The default is ERR_BAD_INPUT, since most problems lie in the input's content. */
  code?: ErrorCode
}

export const DAMAGED_FILE_REMEDY = 'Copy the file again, or rerun the step that wrote it.'

/** A failure that the user can act on. Commands print its message, and no stack. */
export class DedupError extends Error {
  override name = 'DedupError'
  readonly code: ErrorCode

  constructor(where: string | undefined, { cause, remedy, code = 'ERR_BAD_INPUT' }: Problem) {
    const place = where === undefined ? '' : `${printable(where)}: `
    super(`${place}${printable(cause)}.\n${printableLines(remedy)}`)
    this.code = code
  }

  /** Rebuilds an error from another thread, which sends only its message and its code. */
  static revive(message: string, code?: ErrorCode): DedupError {
    return Object.assign(new DedupError(undefined, { cause: '', remedy: '', code }), { message })
  }
}

/** Invalid options. Commands exit with status 2. */
export class UsageError extends DedupError {
  constructor(cause: string, remedy = 'See --help.') {
    super(undefined, { cause, remedy, code: 'ERR_USAGE' })
  }
}

/** The reader of our output has closed the pipe, as `head` does. */
export class ClosedPipe extends Error {
  readonly code: ErrorCode = 'ERR_WRITE'

  constructor() {
    super('the reader of the output closed it')
  }
}

/** The caller's signal stopped the run. The name, code and cause are as in Node's own functions. */
export class AbortError extends Error {
  override name = 'AbortError'
  readonly code: ErrorCode = 'ABORT_ERR'

  constructor(reason: unknown) {
    super('the run was aborted', { cause: reason })
  }
}

/** What `action` returns, or `undefined` if it throws. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}

/** The first line of any thrown value's message, without a system error's code and call. */
export function reasonOf(error: unknown): string {
  // Node gives an empty message when it has tried several addresses of a host and all have failed.
  if (error instanceof AggregateError && !error.message) {
    return [...new Set(error.errors.map(reasonOf))].join('; ')
  }
  const message = error instanceof Error ? error.message : String(error)
  const [firstLine = ''] = message.split('\n')
  return /^E[A-Z]+: ([^,]+),/.exec(firstLine)?.[1] ?? withLimitNamed(firstLine.replace(/\.$/, ''))
}

/** Quotes a piece of the input or of the command line, shortened. */
export function quote(text: string): string {
  const shown = withoutSecrets(text)
  return JSON.stringify(shown.length > 60 ? `${shown.slice(0, 57)}...` : shown)
}

/** Makes a line safe to print: escapes control characters, and removes passwords from URLs. */
export function printable(line: string): string {
  return withVisibleControls(withoutSecrets(line))
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n')
}

/** A file that passes a limit on its size is not helped by more room. */
export function remedyIfTooLarge(error: unknown): string | undefined {
  if (errorCode(error) !== 'EFBIG') return undefined
  return 'Raise the limit of ulimit -f, or use a file system that allows larger files, for -o and for --tmp-dir.'
}

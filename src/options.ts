// The options of the library and of the commands, which are the same, and their checks.
import { availableParallelism, tmpdir } from 'node:os'
import * as z from 'zod/mini'
import { UsageError } from './errors.js'
import { MIB } from './model/limits.js'
import type { PluginChoice } from './plugin/contract.js'

export interface CommonOptions {
  /** Bytes, or a size such as `2G`. The default is `512M`. */
  memory?: number | string
  tmpDir?: string
  threads?: number
  /** The default writes to standard error. */
  onWarning?: (message: string) => void
}

export interface SamParseOptions extends CommonOptions {
  /** A path, an http(s) URL, or `-` for standard input, which is the default. */
  input?: string
  /** The FASTA file for CRAM. */
  reference?: string
}

export interface PairGroupOptions extends CommonOptions {
  unpaired?: 'keep' | 'drop'
}

export interface DedupKeyOptions extends CommonOptions {
  key?: PluginChoice | readonly PluginChoice[]
}

export interface PickBestOptions extends CommonOptions {
  score?: PluginChoice
  mark?: boolean
  /** Paths of files to write. */
  stats?: string
  metrics?: string
  sample?: string
  opticalDistance?: number
  tagDuplicates?: boolean
}

export interface SamWriteOptions extends CommonOptions {
  /** A path, or `-` for standard output, which is the default. */
  output?: string
  outputFormat?: 'sam' | 'bam' | 'cram' | 'parquet'
  level?: number
  uncompressed?: boolean
  reference?: string
  writeIndex?: boolean
  noPg?: boolean
  allowTruncated?: boolean
}

export const TAPPABLE_STAGES = [
  'sam-parse',
  'annotate-5p',
  'pair-group',
  'dedup-key',
  'pick-best',
] as const

export interface DedupOptions
  extends SamParseOptions, PairGroupOptions, DedupKeyOptions, PickBestOptions, SamWriteOptions {
  /** For each stage, a file or files that get its NDJSON. */
  tap?: Partial<Record<(typeof TAPPABLE_STAGES)[number], string | readonly string[]>>
}

export const DEFAULT_OPTICAL_DISTANCE = 100

const MAX_DEFAULT_THREADS = 8
const MIN_MEMORY = 64 * 1024
const SIZE = 'a size of at least 64K with its unit, such as 512M or 2G'

const flag = z._default(z.boolean('true or false'), false)
const text = z.string('some text').check(z.minLength(1, 'some text'))
const path = z.string('a path').check(z.minLength(1, 'a path'))
const plugin = z.custom<PluginChoice>((choice) => Boolean(choice), 'a plugin')

/** A command gives its numbers as text, so that a message can show what was typed. */
function whole(lowest: number, highest: number): z.ZodMiniType<number> {
  const error = `a whole number from ${lowest} to ${highest}`
  const parsed = z.transform((given) =>
    typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given,
  )
  return z.pipe(parsed, z.int(error).check(z.minimum(lowest, error), z.maximum(highest, error)))
}

function oneOrMore<Item>(item: z.ZodMiniType<Item>): z.ZodMiniType<Item[]> {
  return z.pipe(
    z.transform((given) => [given].flat()),
    z.array(item),
  )
}

function bytesOf(size: unknown): unknown {
  const match = typeof size === 'string' && /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(size)
  return match
    ? Math.floor(Number(match[1]) * 1024 ** ' KMGT'.indexOf(match[2]?.toUpperCase() ?? ' '))
    : size
}

const schema = z.strictObject(
  {
    input: z._default(path, '-'),
    output: z.optional(path),
    memory: z._default(
      z.pipe(z.transform(bytesOf), z.number(SIZE).check(z.minimum(MIN_MEMORY, SIZE))),
      512 * MIB,
    ),
    tmpDir: z._default(path, tmpdir),
    threads: z._default(whole(0, 1024), () =>
      Math.min(availableParallelism(), MAX_DEFAULT_THREADS),
    ),
    onWarning: z._default(
      z.custom<(message: string) => void>((given) => typeof given === 'function', 'a function'),
      () => warnOnStderr,
    ),
    reference: z.optional(path),
    unpaired: z._default(z.enum(['keep', 'drop'], 'keep or drop'), 'keep'),
    key: z._default(oneOrMore(plugin), []),
    score: z._default(plugin, 'total-quality'),
    mark: flag,
    stats: z.optional(path),
    metrics: z.optional(path),
    sample: z.optional(text),
    opticalDistance: z.optional(whole(0, 2 ** 31 - 1)),
    tagDuplicates: flag,
    outputFormat: z.optional(
      z.enum(['sam', 'bam', 'cram', 'parquet'], 'sam, bam, cram or parquet'),
    ),
    level: z.optional(whole(0, 9)),
    uncompressed: flag,
    writeIndex: flag,
    noPg: flag,
    allowTruncated: flag,
    tap: z._default(
      z.partialRecord(
        z.enum(TAPPABLE_STAGES),
        oneOrMore(path),
        `STAGE=FILE, with one of ${TAPPABLE_STAGES.join(', ')}`,
      ),
      {},
    ),
  },
  'an object',
)

/** Options with their defaults, and what only a command can give. */
export interface Settings extends z.output<typeof schema> {
  explain?: string
  commandLine?: string
}

/** `nameOf` turns a key into the name that the user knows it by. */
export function checkOptions(options: unknown, nameOf = (key: string): string => key): Settings {
  const { data, error } = z.safeParse(schema, options)
  if (data) return data
  const [issue] = error.issues
  const key = String(issue.path[0] ?? 'options')
  if (issue.code === 'unrecognized_keys' && issue.path.length === 0) {
    throw new UsageError(`there is no option ${nameOf(issue.keys[0])}`)
  }
  const given = (options as Record<string, unknown> | undefined)?.[key]
  const shown =
    typeof given === 'string' || typeof given === 'number' ? ` ${JSON.stringify(given)}` : ''
  throw new UsageError(`bad ${nameOf(key)}${shown}: expected ${issue.message}`)
}

function warnOnStderr(message: string): void {
  process.stderr.write(`sam-dedup: warning: ${message}\n`)
}

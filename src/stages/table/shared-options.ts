// The options that more than one stage takes.
import { EventEmitter } from 'node:events'
import { availableParallelism, tmpdir } from 'node:os'
import type { Readable, Writable } from 'node:stream'
import * as z from 'zod/mini'
import type { RunProgress } from '../../model/run-progress.js'
import { MIB } from '../../util/limits.js'
import { callback, listOf, type Options, path, pluginFor, type Schema, whole } from './option.js'

const MAX_DEFAULT_THREADS = 8
const MIN_MEMORY = 64 * 1024
const SIZE = 'a size of at least 64K with its unit, such as 512M or 2G'

/** Every stage takes these, so that a script can pass them to all. */
export const RESOURCE_OPTIONS = {
  memory: {
    schema: z._default(
      z.pipe(z.transform(bytesOf), z.number(SIZE).check(z.minimum(MIN_MEMORY, SIZE))),
      512 * MIB,
    ),
    value: 'SIZE',
    help: 'hold this much, and spill the rest to disk',
    default: '512M',
  },
  tmpDir: {
    schema: z._default(path, tmpdir),
    value: 'DIR',
    help: 'where to spill',
    default: "the system's temp folder",
  },
} satisfies Options

/** For sam-parse and sam-write, which read and write alignment files. */
export const FILE_OPTIONS = {
  reference: {
    schema: z.optional(path),
    value: 'FASTA',
    file: 'read',
    help: 'the reference for CRAM',
  },
  threads: {
    schema: z._default(whole(0, 1024), () => Math.min(availableParallelism(), MAX_DEFAULT_THREADS)),
    letter: '@',
    value: 'N',
    help: 'worker threads',
    default: `the available cores, up to ${MAX_DEFAULT_THREADS}`,
  },
} satisfies Options

/** pair-group, dedup-key and pick-best take this. Each uses only the members that belong to it. */
export const PLUGIN_OPTION = {
  plugin: {
    schema: listOf(pluginFor<never>()),
    value: 'PLUGIN',
    isRepeatable: true,
    file: 'read',
    decidesResult: true,
    help: 'use every rule in a file or package: its filter, key, score, pick and tags',
  },
} satisfies Options

/** Every command takes this. In the library, only `dedup` and `samWrite` do. */
export const OUTPUT_OPTION = {
  output: {
    schema: z.optional(pathOr<Writable>('write', 'a path or a Writable')),
    letter: 'o',
    value: 'FILE',
    help: 'write here',
    default: 'standard output',
  },
} satisfies Options

/** The operand of every command. In the library, only `dedup` and `samParse` take it. */
export const INPUT_OPTION = {
  input: {
    schema: z._default(
      listOf(pathOr<Readable>('read', 'a path or a Readable')).check(
        z.minLength(1, 'one input or more'),
      ),
      ['-'],
    ),
    value: 'INPUT',
    help: 'a path, an http(s) URL or -',
  },
} satisfies Options

/** What every function of the library takes. */
export const LIBRARY_OPTIONS = {
  ...RESOURCE_OPTIONS,
  threads: FILE_OPTIONS.threads,
  onWarning: {
    schema: z._default(callback<string>(), () => warnOnStderr),
    isLibraryOnly: true,
    help: 'is given each warning',
  },
  onProgress: {
    schema: z.optional(callback<RunProgress>()),
    isLibraryOnly: true,
    help: 'is given the pass and the share that is done, several times a second',
  },
  signal: {
    schema: z.optional(
      z.custom<AbortSignal>(
        (given) => given instanceof EventTarget && 'aborted' in given,
        'an AbortSignal',
      ),
    ),
    isLibraryOnly: true,
    help: 'stops the run, and removes what it has written',
  },
} satisfies Options

/** A schema for a path, or for a stream passed to the library. A stream must have `method`. */
function pathOr<Stream>(method: keyof Stream & string, expected: string): Schema<string | Stream> {
  const isStream = (given: unknown): boolean => given instanceof EventEmitter && method in given
  return z.custom((given) => (typeof given === 'string' ? given !== '' : isStream(given)), {
    error: ({ input }) => (typeof input === 'string' ? 'a path' : expected),
  })
}

function bytesOf(size: number | string): number {
  const match = typeof size === 'string' && /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(size)
  if (!match) return size as number
  return Math.floor(Number(match[1]) * 1024 ** ' KMGT'.indexOf(match[2]?.toUpperCase() ?? ' '))
}

function warnOnStderr(message: string): void {
  process.stderr.write(`sam-dedup: warning: ${message}\n`)
}

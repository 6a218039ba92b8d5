import { fstatSync, statSync } from 'node:fs'
import { type InputLocation, isStandardInput } from '../../io/input.js'
import { makesFile, partialName, standardStream } from '../../io/output.js'
import { followLinks } from '../../io/pending-file.js'
import { indexesOf } from '../../io/stale-indexes.js'
import { INDEX_EXTENSIONS, type OutputSettings } from '../../phases/write/output-format.js'
import { filesReadBy } from '../../plugin/find-plugin.js'
import { valuesOf } from '../../plugin/with-options.js'
import { UsageError } from '../../util/errors.js'
import type { Options } from './option.js'
import { kebabCase } from './spelling.js'

type PathSettings = OutputSettings & { input: InputLocation[] }

/** A file, and what a message calls it. */
type FileRole = [path: string, role: string]

/** The files beside a FASTA file that samtools reads, and makes if they are missing. */
const FASTA_INDEXES = ['.fai', '.gzi']

/**
 * Refuses a run that would write over or delete a file that it reads, or write two things to one
 * place. `alsoRead` has the files that no setting names, such as a list of inputs.
 */
export function checkCollisions(
  table: Options,
  settings: PathSettings,
  writesRecords: boolean,
  alsoRead: Iterable<FileRole> = [],
): void {
  const inputs = settings.input.filter((each) => typeof each === 'string')
  const taken = new Map<string | undefined, string>()
  for (const input of inputs) {
    taken.set(isStandardInput(input) ? identityOfStream(0) : identityOf(input), 'the input')
  }
  for (const [path, role] of [...filesRead(table, settings), ...alsoRead]) {
    taken.set(identityOf(path), role)
  }
  const outputs = [...filesWritten(table, settings, writesRecords)]
  for (const [location, role] of outputs) checkIndexesOf(location, role, taken)
  for (const input of inputs.filter(makesFile)) {
    for (const index of indexesOf(input)) {
      taken.set(identityOf(index.path), `the index of ${input}`)
    }
  }
  for (const [location, role] of outputs) {
    const identity =
      standardStream(location) === 1 ? (identityOfStream(1) ?? 'stdout') : identityOf(location)
    if (identity !== undefined && taken.has(identity)) {
      const name = standardStream(location) ? 'standard output' : location
      throw new UsageError(
        `${name} is both ${taken.get(identity)} and ${role}`,
        `Give ${role} a file of its own.`,
      )
    }
    taken.set(identity, role)
  }
}

/** A new file's stale indexes are deleted, so none of them may be a file that the run reads. */
function checkIndexesOf(output: string, role: string, read: Map<string | undefined, string>): void {
  if (identityOf(output) === undefined) return
  for (const { path, alsoOf } of [output, followLinks(output)].flatMap(indexesOf)) {
    const identity = alsoOf ? undefined : identityOf(path)
    if (identity === undefined || !read.has(identity)) continue
    throw new UsageError(
      `${path} is ${read.get(identity)}, but would be deleted as an old index of ${output}`,
      `Give ${role} another name.`,
    )
  }
}

/** The files that the options name for reading. */
function* filesRead(table: Options, settings: PathSettings): Generator<FileRole> {
  for (const [key, setting] of Object.entries(settings)) {
    const { file, value } = table[key] ?? {}
    if (file !== 'read') continue
    yield* value === 'FASTA'
      ? stringsIn(setting).flatMap(filesOfReference)
      : valuesOf(setting).flatMap(filesReadBy)
  }
}

function filesOfReference(fasta: string): FileRole[] {
  const indexes = FASTA_INDEXES.map((end): FileRole => [fasta + end, 'the index of the reference'])
  return [[fasta, 'the reference'], ...indexes]
}

function* filesWritten(
  table: Options,
  settings: PathSettings,
  writesRecords: boolean,
): Generator<FileRole> {
  const { output = '-', writeIndex, indexFile, writeMd5 } = settings
  if (typeof output === 'string') {
    const extensions = writeIndex && !indexFile ? Object.values(INDEX_EXTENSIONS).flat() : []
    if (writesRecords) yield [output, 'the output']
    for (const extension of extensions) yield [output + extension, 'the index']
    if (writeMd5) yield [`${output}.md5`, 'the checksum']
  }
  for (const [key, setting] of Object.entries(settings)) {
    const paths = table[key]?.file === 'written' ? stringsIn(setting) : []
    for (const path of paths) yield [path, `--${kebabCase(key)}`]
    if (key !== 'tap') continue
    for (const path of paths.filter(makesFile)) yield [partialName(path), 'the tap of a failed run']
  }
}

/** A setting is one value, a list of them, or lists by stage. */
function stringsIn(setting: unknown): string[] {
  return typeof setting === 'string' ? [setting] : Object.values(setting ?? {}).flatMap(stringsIn)
}

/**
 * Equal for two paths that lead to the same regular file. It is undefined for a device or a pipe.
 */
function identityOf(path: string): string | undefined {
  try {
    if (!makesFile(path)) return undefined
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false })
    return stats ? `${stats.dev}:${stats.ino}` : followLinks(path)
  } catch {
    return undefined // Opening it will say what is wrong.
  }
}

function identityOfStream(fd: number): string | undefined {
  const stats = fstatSync(fd, { bigint: true })
  return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined
}

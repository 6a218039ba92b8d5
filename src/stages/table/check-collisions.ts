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
  alsoRead: Iterable<[path: string, role: string]> = [],
): void {
  const taken = new Map<string | undefined, string>(filesRead(table, settings))
  for (const [path, role] of alsoRead) taken.set(identityOf(path), role)
  const outputs = filesWritten(table, settings, writesRecords)
  for (const [role, location] of outputs) checkIndexesOf(location, role, taken)
  for (const input of settings.input.filter((each) => typeof each === 'string').filter(makesFile)) {
    for (const index of indexesOf(input)) {
      taken.set(identityOf(index.path), `the index of ${input}`)
    }
  }
  for (const [role, location] of outputs) {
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

function filesRead(
  table: Options,
  settings: PathSettings,
): [identity: string | undefined, role: string][] {
  const files: ReturnType<typeof filesRead> = []
  for (const location of settings.input.filter((each) => typeof each === 'string')) {
    files.push([
      isStandardInput(location) ? identityOfStream(0) : identityOf(location),
      'the input',
    ])
  }
  for (const [key, setting] of Object.entries(settings)) {
    const { file, value } = table[key] ?? {}
    for (const given of file === 'read' ? valuesOf(setting) : []) {
      const found = value === 'FASTA' ? filesOfReference(given as string) : filesReadBy(given)
      for (const [path, role] of found) files.push([identityOf(path), role])
    }
  }
  return files
}

function filesOfReference(fasta: string): [path: string, role: string][] {
  return ['', ...FASTA_INDEXES].map((extension) => [
    fasta + extension,
    extension ? 'the index of the reference' : 'the reference',
  ])
}

function filesWritten(
  table: Options,
  settings: PathSettings,
  writesRecords: boolean,
): [role: string, location: string][] {
  const { output = '-', writeIndex, indexFile, writeMd5 } = settings
  const paths = typeof output === 'string' ? [output] : []
  const beside = (extensions: string[]): string[] =>
    paths.flatMap((path) => extensions.map((extension) => path + extension))
  const outputs: Record<string, string[]> = {
    'the output': writesRecords ? paths : [],
    'the index': writeIndex && !indexFile ? beside(Object.values(INDEX_EXTENSIONS).flat()) : [],
    'the checksum': writeMd5 ? beside(['.md5']) : [],
  }
  for (const [key, setting] of Object.entries(settings)) {
    if (table[key]?.file === 'written') outputs[`--${kebabCase(key)}`] = stringsIn(setting)
    if (key === 'tap') {
      outputs['the tap of a failed run'] = stringsIn(setting).filter(makesFile).map(partialName)
    }
  }
  return Object.entries(outputs).flatMap(([role, locations]) =>
    locations.map((location): [string, string] => [role, location]),
  )
}

/** A setting is one value, a list of them, or lists by stage. */
function stringsIn(setting: unknown): string[] {
  if (typeof setting === 'string') return [setting]
  if (Array.isArray(setting)) return setting.flatMap(stringsIn)
  return setting ? Object.values(setting).flatMap(stringsIn) : []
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

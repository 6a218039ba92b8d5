import { fstatSync, statSync } from 'node:fs'
import { INDEX_EXTENSIONS, type OutputSettings } from '../../phases/write/output-format.js'
import { type InputLocation, isStandardInput } from '../../io/input.js'
import { makesFile, partialName, standardStream } from '../../io/output.js'
import { followLinks } from '../../io/pending-file.js'
import { filesReadBy } from '../../plugin/find-plugin.js'
import { membersOf } from '../../plugin/members.js'
import { UsageError } from '../../util/errors.js'
import type { Options } from './option.js'
import { kebabCase } from './spelling.js'

/** Refuses a run that would write over one of its inputs, or write two things to one place. */
export function checkCollisions(
  table: Options,
  settings: OutputSettings & { input: InputLocation[] },
  writesRecords: boolean,
): void {
  const { input, output = '-', writeIndex, indexFile, writeMd5 } = settings
  const paths = typeof output === 'string' ? [output] : []
  const beside = (extensions: string[]): string[] =>
    paths.flatMap((path) => extensions.map((extension) => path + extension))
  const taken = new Map<string | undefined, string>()
  for (const location of input.filter((each) => typeof each === 'string')) {
    taken.set(isStandardInput(location) ? identityOfStream(0) : identityOf(location), 'the input')
  }
  const outputs: Record<string, string[]> = {
    'the output': writesRecords ? paths : [],
    'the index': writeIndex && !indexFile ? beside(Object.values(INDEX_EXTENSIONS).flat()) : [],
    'the checksum': writeMd5 ? beside(['.md5']) : [],
  }
  for (const [key, setting] of Object.entries(settings)) {
    const { file, value } = table[key] ?? {}
    if (file === 'written') outputs[`--${kebabCase(key)}`] = stringsIn(setting)
    if (key === 'tap') {
      outputs['the tap of a failed run'] = stringsIn(setting).filter(makesFile).map(partialName)
    }
    for (const given of file === 'read' ? stringsIn(setting) : []) {
      const files = value === 'FASTA' ? [[given, 'the reference']] : filesReadBy(given)
      for (const [path, role] of files) taken.set(identityOf(path), role)
    }
  }

  for (const [role, locations] of Object.entries(outputs)) {
    for (const location of locations) {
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
}

/** A setting is one value, a list of them, or lists by stage. */
function stringsIn(setting: unknown): string[] {
  if (typeof setting === 'string') return [setting]
  if (Array.isArray(setting)) return setting.flatMap(stringsIn)
  const isByStage =
    typeof setting === 'object' && setting !== null && membersOf(setting).length === 0
  return isByStage ? Object.values(setting).flatMap(stringsIn) : []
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

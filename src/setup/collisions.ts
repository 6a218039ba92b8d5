import { fstatSync, statSync } from 'node:fs'
import { UsageError } from '../errors.js'
import { isStandardInput } from '../io/input.js'
import { makesFile, standardStream } from '../io/output.js'
import { followLinks } from '../io/pending-file.js'
import type { Settings } from '../options.js'
import { BUILT_INS } from '../plugin/built-ins.js'
import { isFile } from '../plugin/import.js'
import { splitChoice } from '../plugin/load.js'

/** Refuses a run that would write over one of its inputs, or write two things to one place. */
export function checkCollisions(settings: Settings, writesRecords: boolean): void {
  const { input, reference, output, stats, metrics, tap, writeIndex } = settings
  const taken = new Map<string | undefined, string>()
  taken.set(isStandardInput(input) ? identityOfStream(0) : identityOf(input), 'the input')
  if (reference) taken.set(identityOf(reference), 'the reference')

  for (const choice of [settings.score, ...settings.key]) {
    const [path] = typeof choice === 'string' ? splitChoice(choice) : []
    if (path && !BUILT_INS.has(path) && isFile(path)) taken.set(identityOf(path), 'a plugin')
  }

  const outputs = {
    'the output': writesRecords ? [output ?? '-'] : [],
    'the index': writeIndex ? [`${output}.bai`, `${output}.csi`] : [],
    '--stats': stats === undefined ? [] : [stats],
    '--metrics': metrics === undefined ? [] : [metrics],
    '--tap': Object.values(tap).flatMap((files) => files ?? []),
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

/** The same for all the names of a regular file. Devices and pipes have none. */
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

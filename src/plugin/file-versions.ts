// Node imports a file once and keeps it. A plugin needs a fresh instance when it is used with other
// options, or after an edit. These functions tell when that is so.
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { attempt } from '../util/errors.js'
import { Fingerprint } from '../util/fingerprint.js'

const RELATIVE_IMPORT = /(?:from|import|require)\s*\(?\s*['"](\.\.?\/[^'"]+)['"]/g
const EXTENSIONS = ['', '.js', '.ts', '.cjs', '.json']

/** The hash that each file had when this process first read it. */
const firstVersions = new Map<string, string>()
/** For each plugin file, the combinations of hash and options with which it has been used. */
const uses = new Map<string, string[]>()

export interface FileUse {
  /** 0 for the first use of the file, and a higher number for each that needs its own instance. */
  instance: number
  /** A hash of the text of the file, and of the files that it imports by a relative path. */
  version: string
  /** One of those imported files, if it was edited after this process had loaded it. */
  staleFile: string | undefined
}

/** Records that a file is used with these options, and says which instance of it to import. */
export function registerUse(file: string, options: string): FileUse {
  const versions = versionsFrom(file, new Map())
  for (const [path, version] of versions) {
    if (!firstVersions.has(path)) firstVersions.set(path, version)
  }
  const use = `${versions.get(file)} ${options}`
  const known = uses.get(file) ?? []
  if (!known.includes(use)) known.push(use)
  uses.set(file, known)
  return {
    instance: known.indexOf(use),
    version: [...versions.values()].join(),
    staleFile: [...versions.keys()]
      .slice(1)
      .find((path) => versions.get(path) !== firstVersions.get(path)),
  }
}

export function versionOf(text: string): string {
  return `${new Fingerprint().reset().addText(text).major}`
}

/** Adds to `versions` the hash of the file, and of each file that it imports by a relative path. */
function versionsFrom(file: string, versions: Map<string, string>): Map<string, string> {
  // If the file cannot be read, importing it will say what is wrong, if it is imported at all.
  const text = versions.has(file) ? undefined : attempt(() => readFileSync(file, 'latin1'))
  if (text === undefined) return versions
  versions.set(file, versionOf(text))
  for (const [, path] of text.matchAll(RELATIVE_IMPORT)) {
    const named = resolve(dirname(file), path)
    const candidates = [
      ...EXTENSIONS.map((extension) => named + extension),
      named.replace(/js$/, 'ts'),
    ]
    for (const candidate of candidates) versionsFrom(candidate, versions)
  }
  return versions
}

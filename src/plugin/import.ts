// Finds and imports a user's plugin, from the current folder.
import { readFileSync, realpathSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Jiti } from 'jiti'
import { PACKAGE_URL } from '../util/assets.js'
import { errorCode } from '../util/errors.js'

/** A plugin may import these wherever it lies, and gets our copy if it has none. */
const SHARED_PACKAGES = ['zod/mini', 'zod', 'sam-dedup/plugins', 'sam-dedup/testing', 'sam-dedup']

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** The file of a path or a package, or `undefined`. */
export async function locate(name: string): Promise<string | undefined> {
  if (isFile(name)) return realpathSync(name)
  if (/^[./]|:\/\//.test(name)) return undefined
  // A package is the user's, or was installed beside us.
  for (const from of [pathToFileURL(resolve('plugin.js')), PACKAGE_URL]) {
    const found = (await loader(from)).esmResolve(name, { try: true })
    if (found?.startsWith('file:')) return fileURLToPath(found)
  }
  return undefined
}

/** Node imports what it can. TypeScript, and what Node finds no module or module type for, is compiled. */
export async function importPlugin(path: string): Promise<unknown> {
  if (!/\.[cm]?ts$/.test(path)) {
    try {
      return await import(pathToFileURL(path).href)
    } catch (error) {
      const isBeyondNode =
        error instanceof SyntaxError ||
        /MODULE_NOT_FOUND|UNKNOWN_FILE_EXT/.test(errorCode(error) ?? '')
      if (!isBeyondNode) throw error
    }
  }
  const jiti = await loader(pathToFileURL(path))
  return jiti.evalModule(readFileSync(path, 'utf8'), {
    filename: path,
    async: true,
    forceTranspile: true,
  })
}

async function loader(from: URL): Promise<Jiti> {
  const { createJiti } = await import('jiti')
  const ours = createRequire(PACKAGE_URL)
  const missing = SHARED_PACKAGES.filter((name) => !canResolve(from, name))
  const alias = Object.fromEntries(missing.map((name) => [name, ours.resolve(name)]))
  return createJiti(from.href, { alias, fsCache: false, interopDefault: false })
}

function canResolve(from: URL, name: string): boolean {
  try {
    return Boolean(createRequire(from).resolve(name))
  } catch {
    return false
  }
}

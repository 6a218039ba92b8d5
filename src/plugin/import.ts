// Finds and imports a user's plugin, from the current folder.
import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads'
import type { Jiti } from 'jiti'
import { isFile } from '../io/input.js'
import { PACKAGE_URL } from '../util/assets.js'
import { attempt, errorCode } from '../util/errors.js'

/** Any plugin may import these. If they are not installed beside it, it gets our copy. */
const SHARED_PACKAGES = ['zod/mini', 'zod', 'sam-dedup/plugins', 'sam-dedup/testing', 'sam-dedup']

/**
 * A worker has its own script in `process.argv`, so it gets the command's path from the environment
 * data under this key.
 */
const COMMAND_KEY = 'sam-dedup command'
const COMMAND = (getEnvironmentData(COMMAND_KEY) as string | undefined) ?? process.argv[1] ?? ''
setEnvironmentData(COMMAND_KEY, COMMAND)

/**
 * The folders from which a package is looked for: the user's own, ours, and where we were
 * installed.
 */
export function packageFolders(): string[] {
  return [...new Set([resolve(), dirname(fileURLToPath(PACKAGE_URL)), ...installPrefixes()])]
}

/**
 * The `lib` folders of the npm prefixes that hold sam-dedup. `npm install -g .` only links our
 * clone into the prefix, so our real path is outside it. The prefix is guessed from the command's
 * path, from npm's setting, and from where Node is installed.
 */
function installPrefixes(): string[] {
  const above = (program: string): string => dirname(dirname(program))
  return [above(COMMAND), process.env.npm_config_prefix ?? '', above(process.execPath)]
    .map((prefix) => resolve(prefix, 'lib'))
    .filter((folder) => existsSync(join(folder, 'node_modules/sam-dedup')))
}

/** The file that a path or a package's name stands for, or `undefined` if there is none. */
export async function locate(name: string): Promise<string | undefined> {
  if (isFile(name)) return realpathSync(name)
  if (/^[./]|:\/\//.test(name)) return undefined
  for (const folder of packageFolders()) {
    const jiti = await loader(pathToFileURL(join(folder, 'plugin.js')))
    const found = jiti.esmResolve(name, { try: true })
    if (found?.startsWith('file:')) return fileURLToPath(found)
  }
  return undefined
}

/**
 * Imports a file with Node, or else compiles it with jiti. That is needed for TypeScript, for a
 * file whose module type Node gets wrong, and for one that imports SHARED_PACKAGES without having
 * them. Each `instance` of a file is evaluated anew, and so has variables of its own.
 */
export async function importPlugin(path: string, instance: number): Promise<unknown> {
  if (instance > 0) delete createRequire(path).cache[path]
  if (!/\.[cm]?ts$/.test(path)) {
    try {
      return await import(pathToFileURL(path).href + (instance > 0 ? `?instance=${instance}` : ''))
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
  const theirs = createRequire(from)
  const missing = SHARED_PACKAGES.filter((name) => !attempt(() => theirs.resolve(name)))
  const alias = Object.fromEntries(missing.map((name) => [name, ours.resolve(name)]))
  return createJiti(from.href, { alias, fsCache: false, interopDefault: false })
}

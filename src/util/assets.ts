// Where the built files are. In a bundle, `import.meta.url` is still the URL of this module in dist/.
import { readFileSync } from 'node:fs'

export const KERNELS_URL = new URL('../../kernels.wasm', import.meta.url)
export const WORKER_URL = new URL('../../bundle/worker.cjs', import.meta.url)
export const STDIN_THREAD_URL = new URL('../../bundle/stdin-thread.cjs', import.meta.url)
export const PACKAGE_URL = new URL('../../../package.json', import.meta.url)

export function manifest(): { version: string; man: string[] } {
  return JSON.parse(readFileSync(PACKAGE_URL, 'utf8')) as ReturnType<typeof manifest>
}

export function version(): string {
  return manifest().version
}

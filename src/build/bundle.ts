// Bundles the commands into one file, and each kind of thread into another. Node loads one file far
// faster than hundreds of modules.
import { mkdirSync, writeFileSync } from 'node:fs'
import { build, type Plugin } from 'esbuild'

const ENTRY_POINTS = {
  cli: 'src/cli/start.ts',
  worker: 'src/worker.ts',
  'stdin-thread': 'src/io/stdin-thread.ts',
}

/**
 * Loads cliui and string-width on first use. yargs needs them only to lay out --help, and loading
 * them takes longer than processing a small input.
 */
const lazyLayout: Plugin = {
  name: 'lazy-layout',
  setup(builder) {
    builder.onResolve({ filter: /^(cliui|string-width)$/ }, ({ path, importer, resolveDir }) => {
      return /platform-shims/.test(importer)
        ? { path, namespace: 'lazy', pluginData: resolveDir }
        : undefined
    })
    builder.onLoad({ filter: /./, namespace: 'lazy' }, ({ path, pluginData }) => ({
      contents: `export default (...args) => require('${path}').default(...args)`,
      resolveDir: pluginData as string,
    }))
  },
}

export async function bundle(): Promise<void> {
  await build({
    entryPoints: ENTRY_POINTS,
    outdir: 'dist/bundle',
    outExtension: { '.js': '.cjs' },
    bundle: true,
    sourcemap: true,
    sourcesContent: false,
    platform: 'node',
    target: 'node20.19',
    external: ['hyparquet-writer', 'jiti', 'undici'],
    alias: { 'readable-stream': 'node:stream' },
    define: {
      'import.meta.url': 'assetsUrl',
      // yargs reads this property, which would open process.stdout. That makes a pipe non-blocking,
      // which slows our writes.
      'process.stdout.columns': 'undefined',
    },
    banner: {
      js: `'use strict'\nconst assetsUrl = require('node:url').pathToFileURL(__dirname + '/../src/util/assets.js').href`,
    },
    plugins: [lazyLayout],
    logLevel: 'warning',
  })
}

/**
 * Replaces each bundle with a stub that loads the unbundled modules. Coverage runs need this,
 * because coverage cannot be mapped from a bundle back to the source.
 */
export function linkModules(): void {
  mkdirSync('dist/bundle', { recursive: true })
  for (const [name, source] of Object.entries(ENTRY_POINTS)) {
    const module = `../${source.replace(/ts$/, 'js')}`
    writeFileSync(`dist/bundle/${name}.cjs`, `module.exports = require('${module}')\n`)
  }
}

// The commands and the worker as one file each. Node loads those far faster than hundreds of modules.
import { build } from 'esbuild'

export async function bundle(): Promise<void> {
  await build({
    entryPoints: { cli: 'src/cli/main.ts', worker: 'src/formats/workers/worker.ts' },
    outdir: 'dist/bundle',
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    external: ['hyparquet-writer', 'jiti'],
    alias: { 'readable-stream': 'node:stream' },
    define: {
      'import.meta.url': 'bundleUrl',
      // yargs asks for it. Touching process.stdout makes a pipe non-blocking, and our writes slow.
      'process.stdout.columns': 'undefined',
    },
    banner: {
      js: `'use strict'\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href`,
    },
    logLevel: 'warning',
  })
}

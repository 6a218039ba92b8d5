import { writeFileSync } from 'node:fs'
import { devNull } from 'node:os'
import launcher from '../cli/launch.cjs'

/** Runs sam-dedup on the sample, which ends the process, and saves the code that V8 compiled for it. */
export function writeCodeCache(): void {
  const script = launcher.compile()
  process.on('exit', () => writeFileSync(launcher.CACHE, script.createCachedData()))
  process.argv.splice(2, Infinity, 'man/examples/sample.sam', '--quiet', '-O', 'bam', '-o', devNull)
  launcher.run(script, 'sam-dedup')
}

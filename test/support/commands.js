import { spawnSync } from 'node:child_process'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const SHARED = join(ROOT, '../shared')
export const COL0 = join(SHARED, 'data/col0/Col0_C1.100k.bam')

export const STAGES = [
  'sam-parse',
  'annotate-5p',
  'pair-group',
  'dedup-key',
  'pick-best',
  'sam-write',
]
export const COMMANDS = ['sam-dedup', ...STAGES]

export const launcherOf = (command) => join(ROOT, 'bin', `${command}.js`)

/** Links the seven commands into a new folder, and returns a PATH that starts with it. */
export function pathWithCommands(folder) {
  mkdirSync(folder)
  for (const command of COMMANDS) symlinkSync(launcherOf(command), join(folder, command))
  return `${folder}:${process.env.PATH}`
}

export function isInstalled(tool) {
  return spawnSync('sh', ['-c', 'command -v "$0"', tool]).status === 0
}

/** The six stages as a shell pipeline. `options` has those of each stage, by its name. */
export function chain(options = {}) {
  return STAGES.map((stage) => `${stage} ${options[stage] ?? ''}`.trim()).join(' | ')
}

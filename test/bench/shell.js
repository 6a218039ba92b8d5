// Runs and times shell commands in the benchmark's folder.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { createWriteStream, readFileSync, rmSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { inChunks } from './simulate.js'

export function sh(command) {
  try {
    return execFileSync('bash', ['-o', 'pipefail', '-c', command], {
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim()
  } catch (error) {
    throw new Error(`${command}\n${error.stderr}`, { cause: error })
  }
}

export function linesFrom(command) {
  const { stdout } = spawn('bash', ['-c', command], { stdio: ['ignore', 'pipe', 'inherit'] })
  return createInterface({ input: stdout })
}

export function writeLines(path, lines) {
  return pipeline(Readable.from(inChunks(lines)), createWriteStream(path))
}

/** The wall time in seconds, and the peak resident memory of the largest process in MB. */
export function measure(command) {
  sh('sync')
  const start = performance.now()
  sh(`command time -f %M -o peak bash -o pipefail -c '${command}'`)
  const seconds = (performance.now() - start) / 1000
  const megabytes = Number(readFileSync('peak', 'utf8')) / 1024
  rmSync('peak')
  return { seconds, megabytes }
}

/** For runs so short that a shell would count. */
export function measureBare([command, ...args]) {
  const start = performance.now()
  const { stdout } = spawnSync(command, args, { encoding: 'utf8' })
  return { seconds: (performance.now() - start) / 1000, stdout }
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1]
}

export function printTable(title, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`
  console.log(
    [`\n### ${title}\n`, ...[rows[0], rows[0].map(() => '---'), ...rows.slice(1)].map(line)].join(
      '\n',
    ),
  )
}

/** Says whether a figure holds. One that does not makes the exit status 1. */
export function verdict(holds) {
  if (!holds) process.exitCode = 1
  return holds ? 'yes' : 'NO'
}

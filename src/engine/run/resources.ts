import { readFileSync } from 'node:fs'
import { MIB } from '../../util/limits.js'

/** A worker's heap, its kernels' memory and the chunks on their way to and from it. */
const WORKER_BYTES = 32 * MIB

/** These fit in the 256 MB that a run may take beyond --memory. */
const FREE_WORKERS = 2

/** Each worker has an event loop, which keeps a few files open. */
const FILES_PER_WORKER = 4
const OTHER_FILES = 48

/** Divides --memory between the workers and the rows that the stages hold. */
export function shareMemory({ memory, threads }: { memory: number; threads: number }): {
  workerCount: number
  bytes: number
} {
  let workerCount = threads > 1 ? threads : 0
  if (workerCount > FREE_WORKERS) {
    const byMemory = FREE_WORKERS + Math.floor(memory / 2 / WORKER_BYTES)
    const byFiles = Math.floor((openFileLimit() - OTHER_FILES) / FILES_PER_WORKER)
    workerCount = Math.max(FREE_WORKERS, Math.min(workerCount, byMemory, byFiles))
  }
  return { workerCount, bytes: memory - Math.max(workerCount - FREE_WORKERS, 0) * WORKER_BYTES }
}

function openFileLimit(): number {
  try {
    return Number(/^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))![1])
  } catch {
    return Infinity
  }
}

// How many worker threads a run starts, and how much memory is left for the rows that it holds.
import type { InputLocation } from '../io/input.js'
import * as addresses from '../util/address-space.js'
import { DedupError } from '../util/errors.js'
import { MIB } from '../util/limits.js'
import { isUrl } from '../util/urls.js'

/** A worker's heap, its kernels' memory and the chunks on their way to and from it. */
const WORKER_BYTES = 32 * MIB

/** This many workers fit in the 256 MB that a run may take beyond --memory. */
const FREE_WORKERS = 2

/** Each worker has an event loop, which keeps a few files open. */
const FILES_PER_WORKER = 4
const OTHER_FILES = 48

// Address space, as measured on Node 20 to 24, apart from WebAssembly memories.
const MAX_NODE_ADDRESSES = 1536 * MIB
const RUN_ADDRESSES = 512 * MIB
const WORKER_ADDRESSES = 704 * MIB

/** `ulimit -v` may lower --memory as far as this. */
const MIN_MEMORY = 64 * MIB

interface MemoryRequest {
  memory: number
  threads: number
  input?: InputLocation[]
}

/** Divides --memory between the workers and the rows that the stages hold. */
export function shareMemory(request: MemoryRequest): { workerCount: number; bytes: number } {
  const { memory, threads } = withinAddressLimit(request)
  let workerCount = threads > 1 ? threads : 0
  if (workerCount > FREE_WORKERS) {
    const byMemory = FREE_WORKERS + Math.floor(memory / 2 / WORKER_BYTES)
    const freeFiles = addresses.processLimit('open files') - OTHER_FILES
    const byFiles = Math.floor(freeFiles / FILES_PER_WORKER)
    workerCount = Math.max(FREE_WORKERS, Math.min(workerCount, byMemory, byFiles))
  }
  return { workerCount, bytes: memory - Math.max(workerCount - FREE_WORKERS, 0) * WORKER_BYTES }
}

/** Lowers the memory and the threads to what `ulimit -v` allows. Neither changes the result. */
function withinAddressLimit(request: MemoryRequest): MemoryRequest {
  const limit = addresses.processLimit('address space')
  if (limit === Infinity) return request
  const wasm = addresses.wasmReservation()
  // undici parses HTTP in a WebAssembly memory of its own.
  const downloads = request.input?.some((input) => typeof input === 'string' && isUrl(input))
  // The cap leaves out the kernels of an earlier run, which this one uses again.
  const node = Math.min(addresses.reservedBytes(), MAX_NODE_ADDRESSES)
  const fixed = node + RUN_ADDRESSES + (downloads ? 2 : 1) * wasm
  if (limit < fixed + MIN_MEMORY) throw limitTooLow(limit, fixed + MIN_MEMORY)
  const memory = Math.min(request.memory, limit - fixed)
  const workers = Math.floor((limit - fixed - memory) / (WORKER_ADDRESSES + wasm))
  return { memory, threads: Math.min(request.threads, workers) }
}

function limitTooLow(limit: number, needed: number): DedupError {
  const flags = addresses.nodeFlagsFor(limit).join(' ')
  return new DedupError(undefined, {
    code: 'ERR_MEMORY',
    cause: `${addresses.describeLimit(limit)}, and this run needs ${addresses.inGigabytes(needed)}`,
    remedy: addresses.hasNodeFlags()
      ? 'Raise that limit to 3 GB, or to 8 GB for two threads.'
      : `Raise that limit, or make Node reserve less by starting it as: node ${flags}.`,
  })
}

// The workers tell each other how many records their chunks have. So one that has scanned a chunk
// can work out the index of its first record, without asking the main thread.

/** A slot of `counts` holds one of these, or the number of records. */
const UNKNOWN = -1
const NOT_WHOLE = -2

/** What a job needs to find its first index. */
export interface ChunkCounts {
  /** Shared among the threads. The slot of a job is its number, modulo the length. */
  counts: Int32Array
  /** The oldest job that was unfinished when this one was made, and the index of its first record. */
  oldestJob: number
  oldestIndex: number
}

/**
 * A job reads the slots of up to `maxJobs` earlier jobs, while as many later ones may be made. So
 * there are twice that many slots, and none is used again while it is still needed.
 */
export function allocateCounts(maxJobs: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(2 * maxJobs * Int32Array.BYTES_PER_ELEMENT))
}

export function clearCount(counts: Int32Array, job: number): void {
  Atomics.store(counts, job % counts.length, UNKNOWN)
}

/**
 * Publishes a job's count, which is NaN unless its chunk is all whole records. Then waits for the
 * counts before it, and returns its first index, or NaN if any of them is NaN.
 */
export async function firstIndexOf(
  { counts, oldestJob, oldestIndex }: ChunkCounts,
  job: number,
  count: number,
): Promise<number> {
  Atomics.store(counts, job % counts.length, Number.isNaN(count) ? NOT_WHOLE : count)
  Atomics.notify(counts, job % counts.length)
  let end = oldestIndex
  for (let other = oldestJob; other <= job; other++) {
    const waited = Atomics.waitAsync(counts, other % counts.length, UNKNOWN)
    if (waited.async) await waited.value
    const records = Atomics.load(counts, other % counts.length)
    if (records === NOT_WHOLE) return NaN
    end += records
  }
  return end - count
}

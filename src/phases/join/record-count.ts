/**
 * The number of records in the chunks so far, in memory that threads share. A worker that has scanned
 * a chunk learns from it the index of the chunk's first record, without asking the main thread.
 */
export interface RecordCount {
  total: Float64Array
  /** The number of the chunk whose turn it is. */
  turn: Int32Array
}

export function startCount(total: number, turn: number): RecordCount {
  const memory = new SharedArrayBuffer(12)
  return {
    total: new Float64Array(memory, 0, 1).fill(total),
    turn: new Int32Array(memory, 8, 1).fill(turn),
  }
}

/**
 * Waits for the chunks before this one, adds its `records`, and returns the total before them. The
 * wait ends, because each worker does its jobs in the order in which they were made.
 */
export function countInTurn({ total, turn }: RecordCount, chunk: number, records: number): number {
  for (let now; (now = Atomics.load(turn, 0)) !== chunk;) Atomics.wait(turn, 0, now)
  // Rounding makes it an integer to V8, which would otherwise box every index that follows from it.
  const before = Math.round(total[0])
  total[0] += records
  Atomics.store(turn, 0, chunk + 1)
  Atomics.notify(turn, 0)
  return before
}

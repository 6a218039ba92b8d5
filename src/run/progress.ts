// The stages of a chain are separate processes that share one terminal. They need no lock, because
// only one draws at a time: the first stage shows progress while it reads, and a later one shows
// only the work that it does after its input has ended, by which time every stage before it has
// finished.

/** How long a stage waits for the end of its input before it shows a hint about the wait. */
export const LONG_WAIT_MS = 3000

export interface Progress {
  /** Starts a phase of the work. `total` is what `done` counts up to, where that is known. */
  begin(label: string, total: number | undefined): void
  /** Does nothing before the first phase. */
  update(done: number, records?: number): void
  /** The last phase is done. */
  end?(): void
  /** Takes the line off the screen, until the next update. */
  clear(): void
  /** Records are about to be written. If they go to the screen, no more progress is drawn. */
  beforeRecords(): void
  /** Shows a hint, which stays on the screen. */
  hint(text: string): void
}

const nothing = (): void => undefined

export const NO_PROGRESS: Progress = {
  begin: nothing,
  update: nothing,
  clear: nothing,
  beforeRecords: nothing,
  hint: nothing,
}

/** Shows the hint if the wait becomes long. Call the result when the wait is over. */
export function hintAfterLongWait(progress: Progress, hint: string): () => void {
  const timer = setTimeout(() => progress.hint(hint), LONG_WAIT_MS).unref()
  return () => clearTimeout(timer)
}

/** Yields the batches unchanged, and shows their progress towards `total` records. */
export function* withProgress<Batch extends { firstIndex: number }>(
  batches: Iterable<Batch>,
  label: string,
  total: number,
  progress: Progress,
): Generator<Batch> {
  progress.begin(label, total)
  for (const batch of batches) {
    progress.update(batch.firstIndex, batch.firstIndex)
    yield batch
  }
}

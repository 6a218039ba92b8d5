export interface Progress {
  /** `total` is what `done` counts up to, where that is known. */
  begin(label: string, total: number | undefined): void
  update(done: number, records?: number): void
  /** As `update`, for loops that come by millions of times. */
  tick(done: number): void
  /** Takes the line off the screen. */
  clear(): void
}

const nothing = (): void => undefined

export const NO_PROGRESS: Progress = {
  begin: nothing,
  update: nothing,
  tick: nothing,
  clear: nothing,
}

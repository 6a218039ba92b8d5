import type { TempFile } from './temp-file.js'

/** The memory that a part of the program may hold, and the disk for what does not fit. */
export class Budget {
  constructor(
    readonly bytes: number,
    readonly openFile: () => TempFile,
  ) {}

  /** The shares that one owner hands out must add up to 1 or less. */
  share(fraction: number): Budget {
    return new Budget(Math.floor(this.bytes * fraction), this.openFile)
  }
}

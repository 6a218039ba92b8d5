import type { TempFile } from './temp-file.js'

/** How much memory a part of the program may use, and how to open a temp file for the excess. */
export class Budget {
  constructor(
    readonly bytes: number,
    readonly openFile: () => TempFile,
  ) {}

  /** The shares that are in use at the same time must add up to 1 or less. */
  share(fraction: number): Budget {
    return new Budget(Math.floor(this.bytes * fraction), this.openFile)
  }
}

import type { Fingerprint } from '../../util/fingerprint.js'

const SLOTS = 2 ** 15
const MAX_KEPT = 1000

/**
 * Repeated names are counted at the end, by their fingerprints. Most repeats lie near each other, so
 * this can catch their text on the way, for a warning to show.
 */
export class RecentNames {
  private readonly slots = new Int32Array(SLOTS)
  private readonly texts = new Map<number, string>()

  /** Whether the name has probably just been seen, and its text is wanted. */
  see({ a, c }: Fingerprint): boolean {
    const isRepeat = this.slots[a & (SLOTS - 1)] === c
    this.slots[a & (SLOTS - 1)] = c
    return isRepeat && this.texts.size < MAX_KEPT
  }

  keep({ major }: Fingerprint, text: string): void {
    this.texts.set(major, text)
  }

  textOf(major: number): string | undefined {
    return this.texts.get(major)
  }
}

import type { Fingerprint } from '../../util/fingerprint.js'

const SLOTS = 2 ** 15
const MAX_KEPT = 1000

/**
 * Saves the text of repeated read names for the warning. Repeats are found at the end of the input
 * by their fingerprints, when the text is no longer available. Most repeats are close together, so
 * a small cache of recent fingerprints catches them while the text is still there.
 */
export class RecentNames {
  private readonly slots = new Int32Array(SLOTS)
  private readonly texts = new Map<number, string>()

  /**
   * Records a name. Returns true if it was probably seen recently, and there is room for its text.
   */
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

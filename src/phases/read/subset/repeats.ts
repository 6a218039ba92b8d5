/**
 * Detects records that samtools outputs twice. When asked for several regions of a CRAM, version
 * 1.16 may read a slice again. Positions in a sorted file never decrease, so a decrease marks the
 * start of a repeat.
 */
export class Repeats {
  /** The furthest position so far. */
  private reference = -1
  private pos = 0
  /** The records seen at that furthest position, and how many of them must still be skipped. */
  private seen = 0
  private toSkip = 0

  /**
   * Call this with the position of each record, in order. `reference` is the index of its @SQ line.
   */
  isRepeat(reference: number, pos: number): boolean {
    const order = reference === this.reference ? pos - this.pos : reference - this.reference
    if (order < 0) this.toSkip = this.seen
    if (order < 0 || (order === 0 && this.toSkip-- > 0)) return true
    this.seen = order === 0 ? this.seen + 1 : 1
    this.toSkip = 0
    this.reference = reference
    this.pos = pos
    return false
  }
}

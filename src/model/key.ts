import { compareEnds } from '../../plugins/compare-ends.js'
import type { Fingerprint } from '../util/fingerprint.js'
import { textOf, type TextSink } from '../util/text-sink.js'
import type { ReadAlignment } from './alignment.js'

/**
 * The key that duplicate templates share. Keys with equal text have equal fingerprints. This also
 * holds between one end key of a pair and the key of a lone read.
 */
export interface DedupKey {
  readonly text: string
  readonly endTexts: string[]
  readonly endCount: number
  addTo(fingerprint: Fingerprint): void
  addEndTo(fingerprint: Fingerprint, end: number): void
}

/** The key of rules 2 and 3, worked out from the reads. Its text is made only on demand. */
export class PositionKey implements DedupKey {
  private readonly first: ReadAlignment | undefined
  private readonly second: ReadAlignment | undefined

  /**
   * `suffix` is the text that key plugins add. With no `reads`, it is the whole key (rule 15).
   */
  constructor(
    reads: readonly ReadAlignment[],
    readonly suffix: string,
  ) {
    const isSwapped =
      reads.length > 1 &&
      compareEnds(reads[0], reads[1], reads[0].sharesReferenceWith(reads[1])) > 0
    this.first = reads[isSwapped ? 1 : 0]
    this.second = reads.length > 1 ? reads[isSwapped ? 0 : 1] : undefined
  }

  get text(): string {
    return textOf((out) => this.spell(out))
  }

  get endTexts(): string[] {
    return Array.from({ length: this.endCount }, (_, end) =>
      textOf((out) => this.spellEnd(out, end)),
    )
  }

  get endCount(): number {
    return this.second ? 2 : this.first ? 1 : 0
  }

  addTo(fingerprint: Fingerprint): void {
    this.second?.hashEnd(fingerprint)
    this.addEndTo(fingerprint, 0)
  }

  addEndTo(fingerprint: Fingerprint, end: number): void {
    const read = end === 0 ? this.first : this.second
    read?.hashEnd(fingerprint)
    if (this.suffix !== '') fingerprint.addText(this.suffix)
  }

  spell(out: TextSink): void {
    if (this.first) spellPosition(out, this.first)
    if (this.second) spellPosition(out.appendText('__'), this.second)
    out.appendText(this.suffix)
  }

  spellEnd(out: TextSink, end: number): void {
    spellPosition(out, end === 0 ? this.first! : this.second!)
    out.appendText(this.suffix)
  }

  /**
   * Whether `test` holds for the parts of the key that come from the input: the reference names and
   * the suffix.
   */
  everyText(test: (text: string) => boolean): boolean {
    return (
      test(this.first?.reference ?? '') && test(this.second?.reference ?? '') && test(this.suffix)
    )
  }
}

function spellPosition(out: TextSink, { reference, fivePrime, strand }: ReadAlignment): void {
  out
    .appendText(reference)
    .appendText(':')
    .appendNumber(fivePrime)
    .appendText(':')
    .appendText(strand)
}

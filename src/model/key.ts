import type { ReadAlignment } from './alignment.js'
import type { Fingerprint } from './fingerprint.js'

/**
 * What makes templates duplicates of each other. Keys with equal text mix equal words into a
 * fingerprint, and so does an end with a lone read's key of the same text.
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
  private readonly ends: readonly ReadAlignment[]

  /** `refinement` is what key plugins add to the text. */
  constructor(
    reads: readonly ReadAlignment[],
    private readonly refinement: string,
  ) {
    this.ends = reads.length === 2 && comesBefore(reads[1], reads[0]) ? [reads[1], reads[0]] : reads
  }

  get text(): string {
    return this.ends.map(endText).join('__') + this.refinement
  }

  get endTexts(): string[] {
    return this.ends.map((read) => endText(read) + this.refinement)
  }

  get endCount(): number {
    return this.ends.length
  }

  addTo(fingerprint: Fingerprint): void {
    if (this.ends.length > 1) addEnd(fingerprint, this.ends[1])
    this.addEndTo(fingerprint, 0)
  }

  addEndTo(fingerprint: Fingerprint, end: number): void {
    addEnd(fingerprint, this.ends[end])
    fingerprint.addText(this.refinement)
  }
}

/** A key read from the wire, where the user may have edited it. */
export class TextKey implements DedupKey {
  constructor(
    readonly text: string,
    readonly endTexts: string[],
  ) {}

  get endCount(): number {
    return this.endTexts.length
  }

  addTo(fingerprint: Fingerprint): void {
    fingerprint.addText(this.text)
  }

  addEndTo(fingerprint: Fingerprint, end: number): void {
    fingerprint.addText(this.endTexts[end])
  }
}

function comesBefore(a: ReadAlignment, b: ReadAlignment): boolean {
  if (!a.hasReferenceOf(b)) return a.rname < b.rname
  return a.fivePrime === b.fivePrime ? a.strand === '+' : a.fivePrime < b.fivePrime
}

function endText({ rname, fivePrime, strand }: ReadAlignment): string {
  return `${rname}:${fivePrime}:${strand}`
}

function addEnd(fingerprint: Fingerprint, read: ReadAlignment): void {
  read.addReferenceTo(fingerprint)
  const high = Math.floor(read.fivePrime / 0x100000000)
  fingerprint.add(read.fivePrime | 0).add((high << 1) | (read.strand === '+' ? 0 : 1))
}

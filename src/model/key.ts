import { compareEnds } from '../../plugins/compare-ends.js'
import { Fingerprint } from '../util/fingerprint.js'
import type { Strand } from './lines.js'

/** The 5′ end of a read (rule 2). */
export interface End {
  readonly reference: string
  readonly fivePrime: number
  readonly strand: Strand
}

const END = String.raw`(.+?):(0|-?[1-9]\d{0,14}):([+-])`
const KEY = new RegExp(`^(${END})(?:__(${END}))?(.*)$`, 's')

/** The key that duplicate templates share. Keys with equal text have equal fingerprints. */
export class DedupKey {
  /** By how many bases the positions of a near key may differ (rule 20). */
  tolerance = 0

  /**
   * `ends` are in the order of rule 3. `suffix` is the text that key plugins add. With no ends, it
   * is the whole key (rule 15). `ownEndKeys` is given only where the keys for rule 6 are not just
   * each end with the suffix, as in a line that a user has edited.
   */
  constructor(
    readonly ends: readonly End[],
    readonly suffix: string,
    public ownEndKeys?: readonly DedupKey[],
  ) {}

  /** The key of these ends, in any order (rule 3). It copies them, so it may outlive its reads. */
  static of(reads: readonly End[], suffix: string): DedupKey {
    if (reads.length < 2) return new DedupKey(reads.map(copyOf), suffix)
    const one = copyOf(reads[0])
    const other = copyOf(reads[1])
    return new DedupKey(compareEnds(one, other) > 0 ? [other, one] : [one, other], suffix)
  }

  /** Reads a line's `dedupKey` and `endKeys`. Text that names no position gives a key with no ends. */
  static parse(text: string, endTexts?: readonly string[]): DedupKey {
    const match = KEY.exec(text)
    const places = !match ? [] : match[5] === undefined ? [1] : [1, 5]
    const ends = places.map((at) => ({
      reference: match![at + 1],
      fivePrime: Number(match![at + 2]),
      strand: match![at + 3] as Strand,
    }))
    const key = new DedupKey(ends, match?.[9] ?? text)
    const followsFromKey = (at: number, i: number): boolean =>
      endTexts![i] === match![at] + key.suffix
    if (endTexts && (endTexts.length !== ends.length || !places.every(followsFromKey))) {
      key.ownEndKeys = endTexts.map((endText) => DedupKey.parse(endText))
    }
    return key
  }

  /** Whether this is the key that `DedupKey.of(reads, '')` gives. */
  isJustEndsOf(reads: readonly End[]): boolean {
    const { ends, suffix } = this
    if (suffix !== '' || ends.length !== reads.length) return false
    const shift = compareEnds(reads[0], ends[0]) === 0 ? 0 : 1
    return reads.every((read, i) => compareEnds(read, ends[(i + shift) % ends.length]) === 0)
  }

  get text(): string {
    return this.ends.map(textOf).join('__') + this.suffix
  }

  /** The keys of the lone reads that lose to a template with this key (rule 6). */
  get endTexts(): string[] {
    if (this.ownEndKeys) return this.ownEndKeys.map(({ text }) => text)
    return this.ends.map((end) => textOf(end) + this.suffix)
  }

  get endKeyCount(): number {
    return (this.ownEndKeys ?? this.ends).length
  }

  addTo(fingerprint: Fingerprint): void {
    for (let i = 0; i < this.ends.length; i++) addEnd(fingerprint, this.ends[i])
    if (this.suffix !== '') fingerprint.addText(this.suffix)
  }

  /** Adds what near keys have in common. */
  addWithoutPositionsTo(fingerprint: Fingerprint): void {
    for (const { reference, strand } of this.ends) {
      fingerprint.addText(reference).add(strand === '+' ? 0 : 1)
    }
    fingerprint.addText(this.suffix).add(this.ends.length).add(0)
  }

  /** Adds what `addTo` would add for the key whose text is `endTexts[i]`. */
  addEndKeyTo(fingerprint: Fingerprint, i: number): void {
    if (this.ownEndKeys) return this.ownEndKeys[i].addTo(fingerprint)
    addEnd(fingerprint, this.ends[i])
    if (this.suffix !== '') fingerprint.addText(this.suffix)
  }
}

function copyOf({ reference, fivePrime, strand }: End): End {
  return { reference, fivePrime, strand }
}

function textOf({ reference, fivePrime, strand }: End): string {
  return `${reference}:${fivePrime}:${strand}`
}

/** The fingerprint of the last reference name, which the next end nearly always has too. */
const last = { reference: '', name: new Fingerprint().reset().addText('') }

function addEnd(fingerprint: Fingerprint, { reference, fivePrime, strand }: End): void {
  if (reference !== last.reference) last.name.reset().addText((last.reference = reference))
  const low = fivePrime | 0
  const high = fivePrime === low ? 0 : (fivePrime - low) / 2 ** 32
  fingerprint.addFour(last.name.b, last.name.c, low, (high << 1) | (strand === '+' ? 0 : 1))
}

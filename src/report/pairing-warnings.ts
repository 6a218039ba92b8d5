import type { Alignment } from '../model/alignment.js'
import { Flag } from '../model/flags.js'
import type { Ending, JoinStep } from '../model/step.js'
import { Top } from '../util/counts.js'
import { NAMES_SHOWN } from '../util/limits.js'
import { counted } from '../util/numbers.js'
import { withoutControls } from '../util/text.js'

/** Counts records of one kind, and remembers the names of the first few in the input. */
class Examples {
  count = 0
  readonly first = new Top<{ index: number; name: string }>(
    NAMES_SHOWN,
    (a, b) => a.index - b.index,
  )

  add({ index, templateName }: Pick<Alignment, 'index' | 'templateName'>): void {
    this.count++
    this.first.add({ index, name: templateName })
  }

  get names(): string {
    const shown = this.first.items.map(({ name }) => withoutControls(name)).join(', ')
    return this.count > NAMES_SHOWN ? `${shown} and others` : shown
  }
}

/** Counts the odd cases that turn up while mates are joined, and warns of them at the end. */
export class PairingWarnings implements JoinStep {
  readonly kind = 'join'
  private readonly repeats = new Examples()
  private readonly middleSegments = new Examples()
  private readonly unmated = new Examples()
  private unmatedSegments = 0
  /** The workers find pairs and middle segments. All else is found on the main thread. */
  readonly counts = { pairs: 0, middleSegments: this.middleSegments }

  constructor(
    private readonly dropsUnpaired: boolean,
    private readonly warn: (message: string) => void,
  ) {}

  onPair(): void {
    this.counts.pairs++
  }

  onUnmated(read: Alignment): void {
    this.unmated.add(read)
    this.unmatedSegments |= read.flag & (Flag.First | Flag.Last)
  }

  onMiddleSegment(record: Alignment): void {
    this.middleSegments.add(record)
  }

  onRepeatedNames(count: number, examples: string[]): void {
    examples.forEach((templateName, index) => this.repeats.add({ index, templateName }))
    this.repeats.count = count
  }

  finish({ endLine }: Ending): void {
    const isPartOfInput = endLine?.complete === false
    const { unmated, repeats, middleSegments, warn } = this
    if (unmated.count > 0) {
      const fate = this.dropsUnpaired ? 'left out' : 'never a duplicate'
      const hint = isPartOfInput
        ? '\nOnly a part of the input was read, and their mates may lie outside it.'
        : unmated.count > 2 * this.counts.pairs
          ? `\nMost paired reads are unmated. ${this.likelyCause()}`
          : ''
      warn(
        `${counted(unmated.count, 'unmated read')}: ${unmated.names}. ` +
          `Each has a mapped mate that is missing from the input, and is ${fate}.${hint}`,
      )
    }
    if (repeats.count > 0) {
      warn(
        `${counted(repeats.count, 'repeated primary record')}: ${repeats.names}. ` +
          'Primaries that share a name pair up by RNEXT and PNEXT, or failing that in input order. A repeated single-end read is a template of its own.',
      )
    }
    if (middleSegments.count > 0) {
      warn(
        `${counted(middleSegments.count, 'middle segment')} of a longer template: ${middleSegments.names}. ` +
          'Only the first and last segments are compared, and the middle ones share their verdict.',
      )
    }
  }

  private likelyCause(): string {
    const only = { [Flag.First]: 'read 1', [Flag.Last]: 'read 2' }[this.unmatedSegments]
    if (only) return `Only ${only} is left: was there a filter on ${only}?`
    return this.unmated.first.items.every(({ name }) => /[._][12]$/.test(name))
      ? 'Their names end in _1 and _2 or the like. Remove those endings.'
      : 'Mates must share a name and a read group. Look for names with different endings, or a filter on read 1.'
  }
}

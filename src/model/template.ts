import {
  type Alignment,
  hasMappedMate,
  isFollower,
  isRead,
  type ReadAlignment,
} from './alignment.js'
import type { Library } from './header.js'
import { stringify } from './json.js'
import type { DedupKey, PositionKey } from './key.js'
import type { PluginTemplate, Read } from './lines.js'

export type Kind = 'pair' | 'lone' | 'unmated' | 'readless'

/** The records of one name. In a run that replays its input, only the primaries. */
export interface Template {
  readonly qname: string
  readonly qnameAsJson: string
  readonly alignments: readonly Alignment[]
  readonly reads: readonly ReadAlignment[]
  /** From dedup-key on. */
  readonly library: Library | undefined
  /** From dedup-key on; `null` without reads. */
  readonly key: DedupKey | null

  assign(library: Library, key: PositionKey | null): void
  /** The template as a plugin sees it. */
  viewIn(library: Library): PluginTemplate
}

/** One primary record or two mates, in input order. */
export class Primaries implements Template {
  readonly reads: readonly ReadAlignment[]
  library: Library | undefined = undefined
  key: DedupKey | null = null

  constructor(readonly alignments: readonly Alignment[]) {
    this.reads = readsOf(alignments)
  }

  get qname(): string {
    return this.alignments[0].stem
  }

  get qnameAsJson(): string {
    return stringify(this.qname)
  }

  assign(library: Library, key: PositionKey | null): void {
    this.library = library
    this.key = key
  }

  viewIn(library: Library): PluginTemplate {
    return new TemplateView(this, library)
  }
}

/** Leaves the name undecoded until a plugin asks for it. */
export class TemplateView implements PluginTemplate {
  readonly library: string
  readonly reads: readonly Read[]

  constructor(
    private readonly template: Template,
    library: Library,
  ) {
    const { reads } = template
    this.library = library.name
    this.reads = reads.length === 2 ? [reads[0].view, reads[1].view] : reads.map(({ view }) => view)
  }

  get qname(): string {
    return this.template.qname
  }

  toJSON(): PluginTemplate {
    return { qname: this.qname, library: this.library, reads: this.reads }
  }
}

export function readsOf(alignments: readonly Alignment[]): readonly ReadAlignment[] {
  return alignments.every(isRead) ? alignments : alignments.filter(isRead)
}

/** Rules 3 and 7. */
export function kindOf({ reads, alignments }: Template): Kind {
  if (reads.length !== 1) return reads.length === 0 ? 'readless' : 'pair'
  const [read] = reads
  const isMatePresent = alignments.some((other) => other !== read && !isFollower(other.flag))
  return hasMappedMate(read.flag) && !isMatePresent ? 'unmated' : 'lone'
}

import type { Alignment, ReadAlignment } from '../../model/alignment.js'
import type { Header, Library } from '../../model/header.js'
import type { PositionKey } from '../../model/key.js'
import type { Umi } from '../../model/lines.js'
import { readsOf, type Template } from '../../model/template.js'
import type { Fingerprint } from '../../util/fingerprint.js'
import { batchOf, type Message, type Tie } from '../run/message.js'
import type { Mates } from './mate-finder.js'
import type { Follower } from './secondary-records.js'

/** Where pair-group puts the templates that it finds. */
export interface TemplateSink {
  /** What to keep of a follower until its template is known. */
  textOf(follower: Alignment): string
  addMates(name: Fingerprint, mates: Mates, isDropped: boolean): void
  addFollower(follower: Follower): void
  /** What can be passed on so far. `release` is that of the batch that it came from. */
  take(release?: () => void): Iterable<Message>
  rest(): Iterable<Message>
}

/** One primary record or two mates, in input order. */
export class Primaries implements Template {
  readonly reads: readonly ReadAlignment[]
  library: Library | undefined = undefined
  key: PositionKey | null = null
  umi: Umi | null | undefined = undefined

  constructor(readonly alignments: readonly Alignment[]) {
    this.reads = readsOf(alignments)
  }

  get qname(): string {
    return this.alignments[0].stem
  }

  get hasScore(): boolean {
    return false
  }

  get otherFields(): undefined {
    return undefined
  }

  assign(library: Library, key: PositionKey | null, umi?: Umi | null): void {
    this.library = library
    this.key = key
    this.umi = umi
  }
}

/** For a replay: primaries go on at once, and of other records only their ties. */
export class PrimaryTemplates implements TemplateSink {
  private templates: Primaries[] = []
  private ties: Tie[] = []

  constructor(private readonly header: Header) {}

  textOf(): string {
    return ''
  }

  addMates(_name: Fingerprint, mates: Mates, isDropped: boolean): void {
    if (!isDropped) return void this.templates.push(new Primaries(mates))
    for (const { index, flag, readGroup } of mates) {
      this.ties.push({ index, flag, library: readGroup.library, lead: undefined })
    }
  }

  addFollower({ index, flag, libraryId, lead }: Follower): void {
    const library = this.header.libraries[libraryId]
    this.ties.push({ index, flag, library, lead: lead.isDropped ? undefined : lead.index })
  }

  take(release?: () => void): Message[] {
    const messages: Message[] = [batchOf('templates', this.templates, release)]
    if (this.ties.length > 0) messages.push({ type: 'ties', items: this.ties })
    this.templates = []
    this.ties = []
    return messages
  }

  rest(): Message[] {
    return this.take()
  }
}

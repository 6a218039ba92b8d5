import { batchOf, type Message, type Tie } from '../../formats/message.js'
import type { Alignment } from '../../model/alignment.js'
import type { Fingerprint } from '../../model/fingerprint.js'
import type { Header } from '../../model/header.js'
import { Primaries } from '../../model/template.js'
import type { Follower } from './followers.js'
import type { Mates } from './pairing.js'

/** Where pair-group puts the templates that it finds. */
export interface Outlet {
  /** What to keep of a follower until its template is known. */
  textOf(follower: Alignment): string
  addMates(name: Fingerprint, mates: Mates, isDropped: boolean): void
  addFollower(follower: Follower): void
  /** What can be passed on so far. `release` is that of the batch that it came from. */
  take(release?: () => void): Iterable<Message>
  rest(): Iterable<Message>
}

/** For a replay: primaries go on at once, and of other records only their ties. */
export class ReplayOutlet implements Outlet {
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

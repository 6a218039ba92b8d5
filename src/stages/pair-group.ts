import type { Alignments, Message, Start } from '../formats/message.js'
import {
  type Alignment,
  hasMappedMate,
  isFollower,
  isRead,
  isSecondaryOrSupplementary,
} from '../model/alignment.js'
import { Fingerprint } from '../model/fingerprint.js'
import type { Dropped, EndLine } from '../model/lines.js'
import type { Budget } from '../spill/budget.js'
import { Followers } from './pairing/followers.js'
import { LineOutlet } from './pairing/line-outlet.js'
import { Oddities } from './pairing/oddities.js'
import { type Outlet, ReplayOutlet } from './pairing/outlet.js'
import { type Mates, Pairing } from './pairing/pairing.js'
import type { Run } from './plumbing/run.js'
import { type Handlers, type Stage, stage } from './plumbing/stage.js'

const FOLLOWERS_PER_BATCH = 4096

export interface PairGroupSettings {
  unpaired: 'keep' | 'drop'
}

/** Joins records into templates by read group and name (rules 1 and 7 to 9), within `budget`. */
export function pairGroup({ unpaired }: PairGroupSettings, run: Run, budget: Budget): Stage {
  run.checkTempFolder()
  return stage((start) => new PairGroup(start, unpaired === 'drop', run, budget))
}

class PairGroup implements Handlers {
  private readonly outlet: Outlet
  private readonly pairing: Pairing
  private readonly followers: Followers
  private readonly oddities = new Oddities()
  private readonly dropped: Dropped = { templates: 0, records: 0, unmated: 0 }
  private readonly name = new Fingerprint()
  private readonly lastName = new Fingerprint()

  constructor(
    start: Start,
    private readonly dropsUnpaired: boolean,
    private readonly run: Run,
    budget: Budget,
  ) {
    const own = budget.share(start.replay ? 1 : 1 / 2)
    this.outlet = start.replay
      ? new ReplayOutlet(start.header)
      : new LineOutlet(start, budget.share(1 / 2))
    this.pairing = new Pairing(own.share(5 / 8), (record) => this.oddities.repeats.add(record))
    this.followers = new Followers(own.share(3 / 8))
  }

  alignments({ items, release }: Alignments): Iterable<Message> {
    const { name } = this
    for (const record of items) {
      record.identify(name)
      if (isFollower(record.flag)) this.addFollower(record)
      else {
        const mates = this.pairing.add(name, record)
        if (mates) this.addMates(mates)
      }
    }
    this.pairing.endBatch()
    return this.outlet.take(release)
  }

  *finish(end: EndLine | undefined): Generator<Message> {
    for (const batch of this.pairing.rest()) {
      for (const mates of batch) {
        mates[0].identify(this.name)
        this.addMates(mates)
      }
      yield* this.outlet.take()
    }
    let count = 0
    for (const follower of this.followers.tied(this.dropsUnpaired)) {
      const { isDropped, hasPrimary } = follower.lead
      if (isDropped) this.dropped.records++
      if (isDropped && !hasPrimary && follower.isFirst) this.dropped.templates++
      this.outlet.addFollower(follower)
      if (++count % FOLLOWERS_PER_BATCH === 0) yield* this.outlet.take()
    }
    for (const warning of this.oddities.warnings(this.dropsUnpaired)) this.run.warn(warning)
    if (end && this.dropsUnpaired) end.dropped = this.dropped
    yield* this.outlet.rest()
  }

  private addFollower(record: Alignment): void {
    if (!isSecondaryOrSupplementary(record.flag)) this.oddities.middleSegments.add(record)
    this.followers.add(this.name, record, this.outlet.textOf(record))
  }

  private addMates(mates: Mates): void {
    const { name, lastName, oddities } = this
    const [first] = mates
    const isUnmated = mates.length === 1 && isRead(first) && hasMappedMate(first.flag)
    const isDropped = this.dropsUnpaired && mates.length === 1
    if (isUnmated) oddities.addUnmated(first)
    else if (mates.length === 2) {
      oddities.mated += 2
      if (name.equals(lastName)) oddities.repeats.add(first)
      lastName.set(name.a, name.b, name.c)
    }
    if (isDropped) {
      this.dropped.templates++
      this.dropped.records++
      if (isUnmated) this.dropped.unmated++
    }
    this.followers.addLead(name, first.index, isDropped)
    this.outlet.addMates(name, mates, isDropped)
  }
}

import * as z from 'zod/mini'
import { Followers } from '../engine/pairing/followers.js'
import { MateFinder, type Mates } from '../engine/pairing/mate-finder.js'
import { PrimaryTemplates, type TemplateSink } from '../engine/pairing/sink.js'
import type { Alignments, Message, Start } from '../engine/run/message.js'
import type { Run } from '../engine/run/run.js'
import { type Handlers, stage } from '../engine/run/stage.js'
import { TemplateLines } from '../engine/wire/template-lines.js'
import {
  type Alignment,
  hasMappedMate,
  isFollower,
  isRead,
  isSecondaryOrSupplementary,
} from '../model/alignment.js'
import type { Dropped, EndLine } from '../model/lines.js'
import { PairingWarnings } from '../report/pairing-warnings.js'
import type { Budget } from '../spill/budget.js'
import { Fingerprint } from '../util/fingerprint.js'
import { defineStage } from './table/definition.js'
import { oneOf } from './table/option.js'

const FOLLOWERS_PER_BATCH = 4096

/** Joins records into templates by read group and name (rules 1 and 7 to 9), within its budget. */
export const pairGroup = defineStage({
  name: 'pair-group',
  summary: 'Join the records of each read name into one template.',
  example: 'sam-parse in.bam | annotate-5p | pair-group --unpaired drop',
  options: {
    unpaired: {
      schema: z._default(oneOf('keep', 'drop'), 'keep'),
      value: 'keep|drop',
      offers: ['keep', 'drop'],
      decidesResult: true,
      help: 'drop leaves out templates with fewer than two primary records',
      default: 'keep',
    },
  },
  takes: ['annotated'],
  makes: 'template',
  memory: { replay: 3 / 8, lines: 1 / 3 },
  uses: ['memory', 'tmpDir'],
  build({ unpaired }, run, budget) {
    run.checkTempFolder()
    return stage((start) => new PairGroup(start, unpaired === 'drop', run, budget))
  },
})

class PairGroup implements Handlers {
  private readonly sink: TemplateSink
  private readonly pairing: MateFinder
  private readonly followers: Followers
  private readonly warnings = new PairingWarnings()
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
    this.sink = start.replay
      ? new PrimaryTemplates(start.header)
      : new TemplateLines(start, budget.share(1 / 2))
    this.pairing = new MateFinder(own.share(5 / 8), start.packer, (record) =>
      this.warnings.repeats.add(record),
    )
    this.followers = new Followers(own.share(3 / 8))
  }

  alignments({ items, release }: Alignments): Iterable<Message> {
    const { name } = this
    for (const record of items) {
      record.hashName(name)
      if (isFollower(record.flag)) this.addFollower(record)
      else {
        const mates = this.pairing.add(name, record)
        if (mates) this.addMates(mates)
      }
    }
    this.pairing.endBatch()
    return this.sink.take(release)
  }

  *finish(end: EndLine | undefined): Generator<Message> {
    for (const batch of this.pairing.rest()) {
      for (const mates of batch) {
        mates[0].hashName(this.name)
        this.addMates(mates)
      }
      yield* this.sink.take()
    }
    let count = 0
    for (const follower of this.followers.tied(this.dropsUnpaired)) {
      const { isDropped, hasPrimary } = follower.lead
      if (isDropped) this.dropped.records++
      if (isDropped && !hasPrimary && follower.isFirst) this.dropped.templates++
      this.sink.addFollower(follower)
      if (++count % FOLLOWERS_PER_BATCH === 0) yield* this.sink.take()
    }
    for (const warning of this.warnings.warnings(this.dropsUnpaired)) this.run.warn(warning)
    if (end && this.dropsUnpaired) end.dropped = this.dropped
    yield* this.sink.rest()
  }

  private addFollower(record: Alignment): void {
    if (!isSecondaryOrSupplementary(record.flag)) this.warnings.middleSegments.add(record)
    this.followers.add(this.name, record, this.sink.textOf(record))
  }

  private addMates(mates: Mates): void {
    const { name, lastName, warnings } = this
    const [first] = mates
    const isUnmated = mates.length === 1 && isRead(first) && hasMappedMate(first.flag)
    const isDropped = this.dropsUnpaired && mates.length === 1
    if (isUnmated) warnings.addUnmated(first)
    else if (mates.length === 2) {
      warnings.mated += 2
      if (name.equals(lastName)) warnings.repeats.add(first)
      lastName.set(name.a, name.b, name.c)
    }
    if (isDropped) {
      this.dropped.templates++
      this.dropped.records++
      if (isUnmated) this.dropped.unmated++
    }
    this.followers.addLead(name, first.index, isDropped)
    this.sink.addMates(name, mates, isDropped)
  }
}

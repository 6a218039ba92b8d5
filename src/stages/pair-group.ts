import * as z from 'zod/mini'
import { forEachTemplate, somePair } from '../engine/pairing/chunk-templates.js'
import { MateFinder, type Mates } from '../engine/pairing/mate-finder.js'
import { RecentNames } from '../engine/pairing/recent-names.js'
import { Followers } from '../engine/pairing/secondary-records.js'
import { PrimaryTemplates, type TemplateSink } from '../engine/pairing/template-sink.js'
import type { Alignments, Message, Prepared, Start } from '../engine/run/message.js'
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
  private readonly finder: MateFinder
  private readonly followers: Followers
  private readonly warnings = new PairingWarnings()
  private readonly recentNames = new RecentNames()
  private readonly dropped: Dropped = { templates: 0, records: 0, unmated: 0 }
  private readonly name = new Fingerprint()
  private readonly finderBytes: number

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
    this.finder = new MateFinder(own.share(5 / 8), start.packer)
    this.finderBytes = own.share(5 / 8).bytes
    this.followers = new Followers(own.share(3 / 8))
  }

  *alignments({ items, prepared, release }: Alignments): Generator<Message> {
    // A worker's pairs stand unless a record from before its chunk has a claim on one of them.
    const isTrusted = prepared && !somePair(prepared.words, (key) => this.finder.mayAwait(key))
    if (isTrusted) this.addPrepared(prepared)
    this.addRecords(prepared && !isTrusted ? prepared.allRecords() : items)
    if (isTrusted) yield prepared
    yield* this.sink.take(release)
  }

  *finish(end: EndLine | undefined): Generator<Message> {
    const { sink, dropped, warnings, dropsUnpaired } = this
    for (const batch of this.finder.rest()) {
      for (const mates of batch) this.addMates(mates)
      yield* sink.take()
    }
    const onRepeat = (index: number, name: number): void =>
      warnings.repeats.add(index, () => this.recentNames.textOf(name) ?? `record ${index + 1}`)
    let count = 0
    for (const follower of this.followers.tied(dropsUnpaired, this.finderBytes, onRepeat)) {
      const { isDropped, hasPrimary } = follower.lead
      if (isDropped) dropped.records++
      if (isDropped && !hasPrimary && follower.isFirst) dropped.templates++
      sink.addFollower(follower)
      if (++count % FOLLOWERS_PER_BATCH === 0) yield* sink.take()
    }
    for (const warning of warnings.warnings(dropsUnpaired)) this.run.warn(warning)
    if (end && dropsUnpaired) end.dropped = dropped
    yield* sink.rest()
  }

  private addRecords(records: readonly Alignment[]): void {
    for (const record of records) {
      if (isFollower(record.flag)) this.addFollower(record)
      else {
        const mates = this.finder.add(record)
        if (mates) this.addMates(mates)
      }
    }
    this.finder.endBatch()
  }

  private addFollower(record: Alignment): void {
    if (!isSecondaryOrSupplementary(record.flag)) {
      this.warnings.middleSegments.add(record.index, () => record.stem)
    }
    record.hashName(this.name)
    this.followers.add(this.name, record, this.sink.textOf(record))
  }

  private addMates(mates: Mates): void {
    const { name, warnings, dropped } = this
    const first = mates[0]
    const isUnmated = mates.length === 1 && isRead(first) && hasMappedMate(first.flag)
    const isDropped = this.dropsUnpaired && mates.length === 1
    if (isUnmated) warnings.addUnmated(first)
    if (mates.length === 2) warnings.mated += 2
    if (isDropped) {
      dropped.templates++
      dropped.records++
      if (isUnmated) dropped.unmated++
    }
    first.hashName(name)
    if (this.recentNames.see(name)) this.recentNames.keep(name, first.stem)
    this.followers.addLead(name, first.index, isDropped)
    this.sink.addMates(name, mates, isDropped)
  }

  private addPrepared({ words, chunk }: Prepared): void {
    forEachTemplate(words, (name, place, size) => {
      if (size === 2) this.warnings.mated += 2
      if (this.recentNames.see(name)) this.recentNames.keep(name, chunk.at(place).stem)
      this.followers.addLead(name, chunk.firstIndex + place, false)
    })
  }
}

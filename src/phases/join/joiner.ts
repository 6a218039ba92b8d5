// Joins records into templates (rules 1 and 7 to 9). A MateFinder pairs the primary records as they
// come, and NonPrimaryRecords links the others to their templates at the end.
import type { Packer } from '../../formats/records/row-alignment.js'
import { type Alignment, isPrimary, isSecondaryOrSupplementary } from '../../model/alignment.js'
import type { JoinStep } from '../../model/step.js'
import { isUnmated } from '../../model/template.js'
import type { Budgets } from '../../run/budgets.js'
import type { Workers } from '../../run/workers.js'
import { Top } from '../../util/counts.js'
import { Fingerprint } from '../../util/fingerprint.js'
import { NAMES_SHOWN } from '../../util/limits.js'
import { MateFinder } from './mate-finder.js'
import type { Mates } from './mate-table.js'
import { type LinkedRecord, type NameWriter, NonPrimaryRecords } from './non-primary-records.js'

/** Receives templates and non-primary records as they are found. All texts are Latin-1. */
export interface RecordSink {
  /** Returns a text to keep for the template's non-primary records. */
  addPrimaries(mates: Mates, name: Fingerprint): string
  /** Returns the text to keep for a non-primary record until its template is known. */
  holdNonPrimary(record: Alignment): string
}

/** Receives all that a Joiner finds, on the main thread. */
export interface TemplateSink extends RecordSink {
  /** Called after all primaries have been added. */
  addNonPrimary(record: LinkedRecord): void
  /** The names of the templates with these indexes, which are in ascending order. */
  namesOf(indexes: number[]): Promise<string[]> | string[]
}

/** Hands on the templates and non-primary records that were found, on any thread. */
export class JoinWriter {
  private readonly name = new Fingerprint()

  constructor(
    private readonly step: JoinStep,
    private readonly sink: RecordSink,
    private readonly names: NameWriter,
  ) {}

  addMates(mates: Mates): void {
    const { name } = this
    mates[0].hashName(name)
    this.names.addTemplate(name, mates[0].index, this.sink.addPrimaries(mates, name))
    if (mates.length === 2) this.step.onPair()
    else if (isUnmated(mates)) this.step.onUnmated(mates[0])
  }

  /** `pairs` has two packed records for each pair. */
  addPackedPairs(pairs: readonly string[], packer: Packer): void {
    for (let i = 0; i < pairs.length; i += 2) {
      this.addMates([packer.unpack(pairs[i]), packer.unpack(pairs[i + 1])])
    }
  }

  addNonPrimary(record: Alignment): void {
    if (!isSecondaryOrSupplementary(record.flag)) this.step.onMiddleSegment(record)
    record.hashName(this.name)
    this.names.addNonPrimary(this.name, record, this.sink.holdNonPrimary(record))
  }
}

export class Joiner {
  readonly finder: MateFinder
  readonly nonPrimary: NonPrimaryRecords
  readonly writer: JoinWriter

  constructor(
    private readonly step: JoinStep,
    private readonly sink: TemplateSink,
    packer: Packer,
    private readonly budgets: Budgets,
  ) {
    this.finder = new MateFinder(budgets.waitingMates, packer)
    this.nonPrimary = new NonPrimaryRecords(budgets.nonPrimaryRecords)
    this.writer = new JoinWriter(step, sink, this.nonPrimary.writer)
  }

  /** Adds a batch of records. The caller may reuse the batch's buffer afterwards. */
  addRecords(records: readonly Alignment[]): void {
    for (const record of records) {
      if (!isPrimary(record.flag)) this.writer.addNonPrimary(record)
      else {
        const mates = this.finder.add(record)
        if (mates) this.writer.addMates(mates)
      }
    }
    this.finder.endBatch()
  }

  async finish(workers: Workers): Promise<void> {
    this.finder.finish((mates) => this.writer.addMates(mates))
    let repeats = 0
    const firstRepeats = new Top<number>(NAMES_SHOWN, (a, b) => a - b)
    const onRepeat = (index: number): void => {
      repeats++
      firstRepeats.add(index)
    }
    const take = (record: LinkedRecord): void => this.sink.addNonPrimary(record)
    await this.nonPrimary.link(workers, this.budgets.waitingMates.bytes, take, onRepeat)
    if (repeats > 0) this.step.onRepeatedNames(repeats, await this.sink.namesOf(firstRepeats.items))
  }
}

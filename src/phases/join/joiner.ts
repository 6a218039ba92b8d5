// Joins records into templates (rules 1 and 7 to 9). A MateFinder pairs the primary records as they
// come, and NonPrimaryRecords links the others to their templates at the end. On a worker, a
// ChunkJoiner pairs the primaries that lie in one chunk, and the Joiner then takes only the rest.
import type { Packer } from '../../formats/records/row-alignment.js'
import type { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { type Alignment, isPrimary, isSecondaryOrSupplementary } from '../../model/alignment.js'
import type { JoinStep } from '../../model/step.js'
import { isUnmated } from '../../model/template.js'
import type { Budget } from '../../spill/budget.js'
import { Fingerprint } from '../../util/fingerprint.js'
import { forEachTemplate, somePair } from './chunk-joiner.js'
import { MateFinder } from './mate-finder.js'
import type { Mates } from './mate-table.js'
import { type LinkedRecord, NonPrimaryRecords } from './non-primary-records.js'
import { RecentNames } from './recent-names.js'

/** Receives the templates and non-primary records that a Joiner finds. */
export interface TemplateSink {
  /**
   * Returns the text to store for a non-primary record until its template is known. Each character
   * must fit in one byte.
   */
  textOf(record: Alignment): string
  addPrimaries(mates: Mates, name: Fingerprint): void
  /** Called after all primaries have been added. */
  addNonPrimary(record: LinkedRecord): void
}

export class Joiner {
  private readonly finder: MateFinder
  private readonly nonPrimary: NonPrimaryRecords
  private readonly recentNames = new RecentNames()
  private readonly name = new Fingerprint()

  constructor(
    private readonly step: JoinStep,
    private readonly sink: TemplateSink,
    packer: Packer,
    private readonly budgets: { waitingMates: Budget; nonPrimaryRecords: Budget },
  ) {
    this.finder = new MateFinder(budgets.waitingMates, packer)
    this.nonPrimary = new NonPrimaryRecords(budgets.nonPrimaryRecords)
  }

  /** Adds a batch of records. The caller may reuse the batch's buffer afterwards. */
  addRecords(records: readonly Alignment[]): void {
    for (const record of records) {
      if (!isPrimary(record.flag)) this.addNonPrimary(record)
      else {
        const mates = this.finder.add(record)
        if (mates) this.addMates(mates)
      }
    }
    this.finder.endBatch()
  }

  /**
   * Registers the templates that a ChunkJoiner found. Returns false, and registers none, if a
   * record from an earlier chunk is waiting for a mate among them.
   */
  acceptJoined(words: Int32Array, chunk: ScannedChunk): boolean {
    if (somePair(words, (key) => this.finder.mayAwait(key))) return false
    forEachTemplate(words, (name, place, size) => {
      if (this.noteTemplate(name, chunk.firstIndex + place, size)) {
        this.recentNames.keep(name, chunk.at(place).templateName)
      }
    })
    return true
  }

  finish(): void {
    this.finder.finish((mates) => this.addMates(mates))
    const onRepeat = (index: number, name: number): void =>
      this.step.onRepeatedName(index, () => this.recentNames.textOf(name) ?? `record ${index + 1}`)
    for (const record of this.nonPrimary.link(this.budgets.waitingMates.bytes, onRepeat)) {
      this.sink.addNonPrimary(record)
    }
  }

  private addNonPrimary(record: Alignment): void {
    if (!isSecondaryOrSupplementary(record.flag)) this.step.onMiddleSegment(record)
    record.hashName(this.name)
    this.nonPrimary.add(this.name, record, this.sink.textOf(record))
  }

  private addMates(mates: Mates): void {
    const { name } = this
    const first = mates[0]
    if (isUnmated(mates)) this.step.onUnmated(first)
    first.hashName(name)
    if (this.noteTemplate(name, first.index, mates.length))
      this.recentNames.keep(name, first.templateName)
    this.sink.addPrimaries(mates, name)
  }

  /**
   * Returns true if the name is probably repeated. The caller then keeps its text for the warning.
   */
  private noteTemplate(name: Fingerprint, index: number, primaries: number): boolean {
    if (primaries === 2) this.step.onMates()
    this.nonPrimary.addTemplate(name, index)
    return this.recentNames.see(name)
  }
}

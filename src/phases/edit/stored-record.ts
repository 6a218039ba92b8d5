import { keepAll } from '../../formats/records/edit-records.js'
import { parseEdit } from '../../formats/records/edit-text.js'
import { scanInto } from '../../formats/records/scan.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { mayHaveTag, type TagsSeen } from '../../formats/records/tags-seen.js'
import { aliasTable } from '../../formats/reference-table.js'
import { borrowCopy } from '../../io/buffer-pool.js'
import { Action, TagSeen } from '../../kernels/binding/abi.js'
import { startTask } from '../../kernels/binding/wasm.js'
import type { Alignment } from '../../model/alignment.js'
import { type Edit, isReplaced } from '../../model/edit.js'
import { type Verdict, verdictWithoutRival, type WrittenRecord } from '../../model/verdict.js'
import type { ThreadSteps } from '../../run/workers.js'
import { loadEdited, type RecordBatch } from '../read/store/batch.js'
import { Holds } from './record-rows.js'

/** Holds the records of the current batch. It is reused, since short records outgrow a borrowed buffer. */
let scratch: Uint8Array = new Uint8Array(0)

/** A cursor that shows the records of a batch to the tag steps. It loads them only if one is asked for. */
export class StoredRecord implements WrittenRecord {
  verdict = verdictWithoutRival(0, true)
  isDuplicate = false
  isPrimary = true
  readonly otherFields = undefined
  private place = 0
  private index = 0
  private chunk: ScannedChunk | undefined = undefined
  private decoded: Alignment | undefined = undefined
  /** The edits of the current record so far, some as their text. */
  private edits: (Edit | string)[] = []

  constructor(
    private readonly batch: RecordBatch,
    private readonly tagsSeen: TagsSeen,
    private readonly thread: ThreadSteps,
  ) {}

  get alignment(): Alignment {
    if (this.decoded) return this.decoded
    const alignment = (this.chunk ??= this.load()).at(this.place, this.index)
    this.thread.steps.applyTo(alignment)
    for (const edit of this.edits) {
      alignment.change(typeof edit === 'string' ? parseEdit(edit) : edit)
    }
    alignment.change({ duplicate: this.isDuplicate })
    return (this.decoded = alignment)
  }

  tagType(name: string, evenIfUsual: boolean): string | undefined {
    const mayHaveIt =
      mayHaveTag(this.tagsSeen, name, evenIfUsual ? TagSeen.AnyType : TagSeen.UnusualType) ||
      this.edits.some((edit) =>
        typeof edit === 'string' ? edit.includes(`\t${name}`) : isReplaced(name, edit.tags!),
      )
    return mayHaveIt ? this.alignment.tagType(name) : undefined
  }

  moveTo(place: number, index: number): void {
    this.place = place
    this.index = index
    this.verdict = verdictWithoutRival(index, true)
    this.isDuplicate = (this.batch.actions[place] & Action.Duplicate) !== 0
    this.isPrimary = true
    this.decoded = undefined
    this.edits = []
  }

  setVerdict(verdict: Verdict, holds: Holds): void {
    this.verdict = verdict
    this.isPrimary = holds === Holds.VerdictOfPrimary
  }

  /** Pass an edit as text only before `alignment` is first read. */
  change(edit: Edit | string): void {
    this.edits.push(edit)
    this.decoded?.change(edit as Edit)
  }

  private load(): ScannedChunk {
    const codec = this.thread.codec!
    const wasm = startTask(aliasTable(codec.header))
    const records = loadEdited(wasm, { ...this.batch, actions: keepAll(this.batch.actions.length) })
    const { bytes, scan } = scanInto(
      borrowCopy(wasm.slice(records), scratch),
      wasm,
      records,
      codec.scanOptions,
    )
    scratch = bytes
    return new ScannedChunk(bytes, scan, 0, codec)
  }
}

// In the second pass of a replay, runs the tag steps on a range of records, on any thread.
import type { ReplayJob } from '../phases/read/store/replay-jobs.js'
import { Note } from '../phases/edit/replay-verdicts.js'
import { reread } from '../phases/edit/reread.js'
import { readVerdict } from '../phases/group/verdict-row.js'
import { ScannedChunk } from '../formats/records/scanned-chunk.js'
import { writeTagChanges } from '../formats/records/tag-changes.js'
import { borrowBuffer, returnBuffer } from '../io/buffer-pool.js'
import { ChunkWriter } from '../io/chunk-writer.js'
import { Action } from '../kernels/binding/abi.js'
import type { Alignment } from '../model/alignment.js'
import type { TagChanges } from '../model/tag-changes.js'
import { verdictWithoutRival, type WrittenRecord } from '../model/verdict.js'
import { ListReader } from '../spill/spill-row.js'
import type { FloatStyle } from '../util/floats.js'
import { taskWithSteps, type ThreadSteps } from './worker-steps.js'

/** `bytes` holds the notes on the job's records (see `Note` in replay-verdicts.ts). */
export interface TagJob extends ReplayJob {
  floats: FloatStyle
}

const text = new ChunkWriter()

export const tagTask = taskWithSteps('tags', withTagChanges)

/** The job for the same records, with the changes to their tags. */
export function withTagChanges(job: TagJob, thread: ThreadSteps): ReplayJob {
  const { bytes, replayed, count, firstIndex, name, weight, floats } = job
  const record = new ReplayedRecord(job, thread)
  const note = new ListReader(bytes)
  let hasNote = note.next()
  text.reuse()
  for (let place = 0; place < count; place++, text.appendText('\n')) {
    record.moveTo(place)
    for (; hasNote && note.major === firstIndex + place; hasNote = note.next()) {
      const kind: Note = note.minor
      if (kind === Note.TagChanges) text.append(note.payload())
      if (kind !== Note.VerdictOfPrimary && kind !== Note.VerdictOfNonPrimary) continue
      record.verdict = readVerdict(note)
      record.isPrimary = kind === Note.VerdictOfPrimary
    }
    if (replayed.actions[place] & Action.Omit) continue
    for (const step of thread.steps.tagSteps) {
      const changes = step.tagsOf(record)
      if (!changes) continue
      writeTagChanges(text, changes, floats)
      record.changeTags(changes)
    }
  }
  record.close()
  const tagChanges = new Uint8Array(text.reuse())
  return { bytes, replayed: { ...replayed, tagChanges }, count, firstIndex, name, weight }
}

/** A cursor over the records of a job. The records are decoded only if a step asks for one. */
class ReplayedRecord implements WrittenRecord {
  verdict = verdictWithoutRival(0, true)
  isDuplicate = false
  isPrimary = true
  readonly otherFields = undefined
  private place = 0
  private chunk: ScannedChunk | undefined = undefined
  private decoded: Alignment | undefined = undefined
  /** The tag changes made to the current record before it was decoded. */
  private changes: TagChanges[] = []

  constructor(
    private readonly job: TagJob,
    private readonly thread: ThreadSteps,
  ) {}

  get alignment(): Alignment {
    if (this.decoded) return this.decoded
    const alignment = (this.chunk ??= this.reread()).at(this.place)
    this.thread.steps.applyTo([alignment])
    for (const changes of this.changes) alignment.changeTags(changes)
    return (this.decoded = alignment)
  }

  moveTo(place: number): void {
    this.place = place
    this.verdict = verdictWithoutRival(this.job.firstIndex + place, true)
    this.isDuplicate = (this.job.replayed.actions[place] & Action.Duplicate) !== 0
    this.isPrimary = true
    this.decoded = undefined
    this.changes = []
  }

  changeTags(changes: TagChanges): void {
    if (this.decoded) this.decoded.changeTags(changes)
    else this.changes.push(changes)
  }

  close(): void {
    if (this.chunk) returnBuffer(this.chunk.bytes)
  }

  private reread(): ScannedChunk {
    const { job } = this
    const { codec } = this.thread
    const { count: referenceCount, aliasTable: aliases } = codec.references
    const actions = job.replayed.actions.map((action) => action & ~Action.Omit)
    const whole = { ...job, replayed: { ...job.replayed, actions }, referenceCount, aliases }
    const { bytes, scan } = reread(whole, borrowBuffer())
    return new ScannedChunk(bytes, scan, job.firstIndex, codec)
  }
}

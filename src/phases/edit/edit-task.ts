// In the second pass of a replay, turns the rows about a batch's records into their changes, and
// runs the tag steps. It may run on any thread.
import { withFloatStyle, writeEdit } from '../../formats/records/edit-text.js'
import type { TagsSeen } from '../../formats/records/tags-seen.js'
import { withRoom } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { Action } from '../../kernels/binding/abi.js'
import type { ThreadSteps } from '../../run/workers.js'
import { ListReader } from '../../spill/spill-row.js'
import type { FloatStyle } from '../../util/floats.js'
import { MIB } from '../../util/limits.js'
import { indexAt, type RecordBatch } from '../read/store/batch.js'
import { Holds } from './record-rows.js'
import { StoredRecord } from './stored-record.js'
import { readVerdict } from './verdict-row.js'

/** A rule may give each record a long tag. Past this size, the rest of a batch becomes another job. */
const MAX_CHANGE_BYTES = MIB / 2

/** In the text of an edit, the type of every float has this letter. */
const LOWER_F = 0x66

export interface EditJob extends RecordBatch {
  /** Given if the job has rows or `usesSteps`, until `withChanges` has done with them. */
  editing?: { floats: FloatStyle; tagsSeen: TagsSeen }
  /** The job for the records that `withChanges` left out of this one. */
  rest?: this
}

export const editTask = { name: 'edit', run: withChanges }

const text = new ChunkWriter()

export function withChanges<AnyJob extends EditJob>(job: AnyJob, thread: ThreadSteps): AnyJob {
  if (!job.editing) return job
  const { actions, rows = new Uint8Array(0), editing } = job
  const record = job.usesSteps ? new StoredRecord(job, editing.tagsSeen, thread) : undefined
  const row = new ListReader(rows)
  let hasRow = row.next()
  let place = 0
  text.reuse()
  for (; place < actions.length && text.length < MAX_CHANGE_BYTES; place++, text.appendText('\n')) {
    const index = indexAt(job, place)
    const isKept = !(actions[place] & Action.Omit)
    record?.moveTo(place, index)
    for (; hasRow && row.major === index; hasRow = row.next()) {
      if (!isKept || row.minor === Holds.Link) continue
      if (row.minor < Holds.Link) record!.setVerdict(readVerdict(row), row.minor)
      else {
        const edit = row.payload()
        if (edit.includes(LOWER_F)) text.appendText(withFloatStyle(row.text(0), editing.floats))
        else text.append(edit)
        record?.change(row.text(0))
      }
    }
    if (!record || !isKept) continue
    for (const step of thread.steps.tagSteps) {
      const tags = step.tagsOf(record)
      if (!tags) continue
      writeEdit(text, { tags }, editing.floats)
      record.change({ tags })
    }
  }
  const changes = text.appendText('\n'.repeat(actions.length - place)).reuse()
  const done = {
    ...job,
    ...inOneBuffer(job.bytes, changes),
    rows: undefined,
    editing: undefined,
    usesSteps: false,
  }
  if (place === actions.length) return done
  const rest = {
    ...job,
    bytes: new Uint8Array(job.bytes),
    actions: actions.slice().fill(Action.Omit, 0, place),
  }
  return { ...done, actions: actions.slice().fill(Action.Omit, place), rest }
}

/** Puts the changes behind the records, so that they move between threads with those, and leave no garbage. */
function inOneBuffer(bytes: Uint8Array, changes: Uint8Array): Pick<EditJob, 'bytes' | 'changes'> {
  const end = bytes.length + changes.length
  const buffer = withRoom(bytes, end)
  buffer.set(changes, bytes.length)
  return { bytes: buffer.subarray(0, bytes.length), changes: buffer.subarray(bytes.length, end) }
}

// Reads some records of the input again, and applies the tag changes of the first pass.
import { copyOut, type Scan, scanInto } from '../../formats/records/scan.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { type ReferenceTable, startTask } from '../../kernels/binding/wasm.js'
import { ListReader } from '../../spill/spill-row.js'
import type { Job } from '../../run/workers.js'
import { edit } from './edit.js'
import { reloadBam, reloadSam } from '../read/store/reload.js'
import type { ReplayJob } from '../read/store/replay-jobs.js'
import { Note } from './replay-verdicts.js'

/** `bytes` holds the notes on the job's records. Its buffer is reused for the result. */
export interface RereadJob extends ReplayJob {
  referenceCount: number
  aliases: ReferenceTable | undefined
}

export const rereadTask = { name: 'reread', run: reread }

const changes = new ChunkWriter()

/** The result has the records that the job's actions do not omit, and their rows. */
export function reread(job: RereadJob, into = job.bytes): Job & { scan: Scan } {
  const { replayed, name, referenceCount } = job
  const { format, fd, spans, actions } = replayed
  const tagChanges = storedTagChanges(job)
  const wasm = startTask(job.aliases)
  const parts = spans.map((span) =>
    (format === 'sam' ? reloadSam : reloadBam)(wasm, span, { fd, name }),
  )
  const records = edit(wasm, parts, format, { actions, tagChanges })
  return scanInto(copyOut(wasm, records, into), wasm, records, { format, referenceCount })
}

function storedTagChanges({ bytes, firstIndex, count }: RereadJob): Uint8Array {
  let index = firstIndex
  for (const note = new ListReader(bytes); note.next();) {
    if (note.minor !== Note.TagChanges) continue
    changes.appendText('\n'.repeat(note.major - index)).append(note.payload())
    index = note.major
  }
  return changes.appendText('\n'.repeat(firstIndex + count - index)).reuse()
}

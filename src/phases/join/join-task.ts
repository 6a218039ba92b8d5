// A worker's part of the join phase. Most templates have all their records in one chunk of the input.
// The worker joins those, takes them through the steps, and returns their rows. It packs each record
// whose mate lies elsewhere. The main thread pairs those, and sends the pairs with a later chunk if
// there is one.
import { writeEdit } from '../../formats/records/edit-text.js'
import type { Packer } from '../../formats/records/row-alignment.js'
import type { Scan } from '../../formats/records/scan.js'
import { ScannedChunk, scannedPacker } from '../../formats/records/scanned-chunk.js'
import { CHUNK_BYTES } from '../../io/buffer-pool.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { JOIN_SCRATCH_BYTES, Joined, ScanRow } from '../../kernels/binding/abi.js'
import { startTask } from '../../kernels/binding/wasm.js'
import { hashPair } from '../../model/alignment.js'
import type { Edit } from '../../model/edit.js'
import type { Job } from '../../run/queue.js'
import type { ThreadSteps } from '../../run/workers.js'
import { PartWriter } from '../../spill/partitions.js'
import { RowLists } from '../../spill/row-lists.js'
import { DedupError } from '../../util/errors.js'
import { Fingerprint } from '../../util/fingerprint.js'
import type { FloatStyle } from '../../util/floats.js'
import { SET_LISTS, SetWriter } from '../group/sets.js'
import { makeSortRows, type SortRows } from '../read/store/sort-rows-task.js'
import { batchOf, type Sorting } from '../read/store/store.js'
import { JoinWriter } from './joiner.js'
import type { PackedRecords } from './mate-table.js'
import { NAME_LISTS, NameWriter } from './non-primary-records.js'
import { RECORD_LISTS, TemplateRows } from './template-rows.js'

const LISTS = [...SET_LISTS, ...RECORD_LISTS, ...NAME_LISTS, 'sortRows'] as const

/** A larger chunk holds a huge record, whose copies would take much memory on each thread. */
const MAX_CHUNK_BYTES = 1.5 * CHUNK_BYTES

interface JoinJob extends Job {
  scan: Scan
  firstIndex: number
  /** Packed mates from earlier chunks, two for each pair. */
  pairs: string[]
  /** If this is given, the job also makes the rows of the chunk for the sorted store. */
  sorting: Sorting | undefined
  floats: FloatStyle
}

interface JoinResult extends Job {
  /**
   * Missing if the main thread must do the chunk itself: because it is too large, or a step threw a
   * DedupError. In that case the main thread gets the same error, and reports it.
   */
  joined?: {
    lists: Record<(typeof LISTS)[number], Uint8Array>
    /** For each pair that was joined, the three words of the key that its mates share. */
    pairKeys: Int32Array
    /** The paired records whose mates are not in the chunk. */
    waiting: PackedRecords
    hasUmis: boolean
    sortRows: SortRows | undefined
  }
}

const lists = new RowLists(LISTS)
const members = new PartWriter(lists.sinks.members)
const names = new NameWriter(lists.sinks)
const key = new Fingerprint()
const text = new ChunkWriter()

export const joinTask = {
  name: 'join',
  run(job: JoinJob, thread: ThreadSteps): JoinResult {
    const { bytes } = job
    if (bytes.length > MAX_CHUNK_BYTES) return { bytes }
    try {
      return join(job, thread)
    } catch (error) {
      if (!(error instanceof DedupError)) throw error
      for (const writer of [members, names]) writer.flush()
      return { bytes }
    }
  },
}

function join(job: JoinJob, { steps, codec }: ThreadSteps): JoinResult {
  const { bytes, scan, firstIndex, sorting, floats } = job
  lists.clear()
  const sets = new SetWriter({ ...lists.sinks, members }, steps)
  const rows = new TemplateRows(
    steps,
    sets,
    lists.sinks,
    sorting?.takesEdits ? firstIndex : Infinity,
  )
  const writer = new JoinWriter(steps.join!, rows, names)
  const packer = scannedPacker(codec!)
  const chunk = new ScannedChunk(bytes, scan, firstIndex, codec!)
  const edits = sorting?.takesEdits ? new Array<Edit | undefined>(scan.count) : undefined

  writer.addPackedPairs(job.pairs, packer)
  const found = joinMates(chunk)
  const pairKeys = addTemplates(chunk, found, writer, edits)
  const waiting = packWaiting(chunk, found, packer)
  for (const each of [sets, members, names]) each.flush()

  const changes = edits && changesOf(edits, floats)
  const sortRows = sorting && makeSortRows({ ...batchOf(chunk), ...sorting, changes })
  if (sortRows) lists.sinks.sortRows.append(sortRows.rows)

  const used = new Uint8Array(bytes.buffer, 0, scan.rowsAt + scan.count * ScanRow.Bytes)
  const taken = lists.take(used)
  return {
    bytes: taken.bytes.subarray(0, bytes.length),
    joined: {
      lists: taken.lists,
      pairKeys,
      waiting,
      hasUmis: sets.hasUmis,
      sortRows: sortRows && { ...sortRows, rows: taken.lists.sortRows },
    },
  }
}

/** Two words for each template and non-primary record, and then for each waiting record. See Joined. */
export function joinMates({ rows, scan: { count } }: ScannedChunk): Int32Array {
  const wasm = startTask()
  const [scratch, out] = [wasm.allocate(JOIN_SCRATCH_BYTES * (count + 1)), wasm.allocate(8 * count)]
  const end = wasm.kernels.joinMates(wasm.copyIn(rows), count, scratch, out)
  return new Int32Array(wasm.page.range(out, end).slice().buffer)
}

/** Adds all but the waiting records, and puts each one's edit into `edits`. Returns the keys of the pairs. */
function addTemplates(
  chunk: ScannedChunk,
  found: Int32Array,
  writer: JoinWriter,
  edits: (Edit | undefined)[] | undefined,
): Int32Array {
  const pairKeys = new Int32Array(3 * (chunk.scan.count - found.length / 2))
  for (let i = 0, at = 0; i < found.length && found[i + 1] !== Joined.Waiting; i += 2) {
    const record = chunk.at(found[i])
    if (found[i + 1] === Joined.NonPrimary) writer.addNonPrimary(record)
    else if (found[i + 1] === Joined.Single) writer.addMates([record])
    else {
      const mate = chunk.at(found[i + 1])
      writer.addMates([mate, record])
      if (edits) edits[found[i + 1]] = mate.edit
      hashPair(record, key)
      pairKeys[at++] = key.a
      pairKeys[at++] = key.b
      pairKeys[at++] = key.c
    }
    if (edits) edits[found[i]] = record.edit
  }
  return pairKeys
}

function packWaiting(chunk: ScannedChunk, found: Int32Array, packer: Packer): PackedRecords {
  let first = found.length
  while (first > 0 && found[first - 1] === Joined.Waiting) first -= 2
  const keys = new Int32Array(4 * ((found.length - first) / 2))
  const records = []
  for (let i = first, at = 0; i < found.length; i += 2) {
    const record = chunk.at(found[i])
    records.push(packer.pack(record))
    hashPair(record, key)
    keys[at++] = key.a
    keys[at++] = key.b
    keys[at++] = key.c
    keys[at++] = record.flag
  }
  return { records, keys }
}

function changesOf(edits: (Edit | undefined)[], floats: FloatStyle): Uint8Array {
  for (const edit of edits) {
    if (edit) writeEdit(text, edit, floats)
    text.appendText('\n')
  }
  return text.reuse()
}

// Most templates have all their primary records in one chunk of the input. A worker joins those,
// and returns their rows, so the main thread handles only the remaining records.
import { writeEdit } from '../../formats/records/edit-text.js'
import type { Scan } from '../../formats/records/scan.js'
import { scannedPacker } from '../../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { ScanRow } from '../../kernels/binding/abi.js'
import { isPrimary } from '../../model/alignment.js'
import type { Job, ThreadSteps } from '../../run/workers.js'
import { groupByPart } from '../../spill/partitions.js'
import { RowLists } from '../../spill/row-lists.js'
import { DedupError } from '../../util/errors.js'
import { Fingerprint } from '../../util/fingerprint.js'
import type { FloatStyle } from '../../util/floats.js'
import { SET_LISTS, SetWriter } from '../group/sets.js'
import { MateTable } from './mate-table.js'
import { TemplateNames } from './non-primary-records.js'
import { RECORD_LISTS, TemplateRows } from './template-rows.js'

const LISTS = [...SET_LISTS, ...RECORD_LISTS, 'names'] as const

export interface JoinJob extends Job {
  scan: Scan
  firstIndex: number
  /** If this is given, the records' edits come back as `changes`, and not as rows. */
  floats: FloatStyle | undefined
}

export interface JoinResult extends Job {
  /**
   * Missing if a step threw a DedupError. The main thread then does the chunk itself, so that errors
   * are reported in input order.
   */
  joined?: {
    lists: Record<(typeof LISTS)[number], Uint8Array>
    /** For each pair that was joined, the three words of the key that its mates share. */
    pairKeys: Int32Array
    hasUmis: boolean
    /** The places in the chunk of the records that were not joined. */
    others: number[]
    changes: Uint8Array | undefined
  }
}

const lists = new RowLists(LISTS)
const names = new TemplateNames(lists.sinks.names)
const key = new Fingerprint()
const text = new ChunkWriter()

export const joinTask = {
  name: 'join',
  run(job: JoinJob, thread: ThreadSteps): JoinResult {
    try {
      return join(job, thread)
    } catch (error) {
      if (error instanceof DedupError) return { bytes: job.bytes }
      throw error
    }
  },
}

function join(
  { bytes, scan, firstIndex, floats }: JoinJob,
  { steps, codec }: ThreadSteps,
): JoinResult {
  names.flush() // A job that failed may have left some.
  lists.clear()
  const sets = new SetWriter(lists.sinks, steps)
  const rows = new TemplateRows(steps, sets, lists.sinks, floats === undefined)
  const records = new ScannedChunk(bytes, scan, firstIndex, codec!).all()
  const waiting = new MateTable(scannedPacker(codec!))
  const isJoined = new Uint8Array(records.length)
  const pairKeys = new Int32Array(3 * (records.length >> 1))
  let keyAt = 0
  for (let place = 0; place < records.length; place++) {
    const mates = isPrimary(records[place].flag) && waiting.add(records[place], key)
    if (!mates) continue
    const { index } = mates[0]
    isJoined[index - firstIndex] = isJoined[place] = 1
    if (mates.length === 2) {
      pairKeys[keyAt++] = key.a
      pairKeys[keyAt++] = key.b
      pairKeys[keyAt++] = key.c
    }
    mates[0].hashName(key)
    names.add(key, index, rows.add(mates))
  }
  sets.flush()
  names.flush()
  groupByPart(lists.sinks.members)

  const others = []
  for (let place = 0; place < records.length; place++) {
    const { edit } = records[place]
    if (!isJoined[place]) others.push(place)
    if (floats && edit) writeEdit(text, edit, floats)
    if (floats) text.appendText('\n')
  }
  const changes = floats && text.reuse().slice()
  const taken = lists.take(
    new Uint8Array(bytes.buffer, 0, scan.rowsAt + scan.count * ScanRow.Bytes),
  )
  const joined = {
    lists: taken.lists,
    pairKeys: pairKeys.subarray(0, keyAt),
    hasUmis: sets.hasUmis,
    others,
    changes,
  }
  return { bytes: taken.bytes.subarray(0, bytes.length), joined }
}

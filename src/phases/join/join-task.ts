// A worker's part of the join phase. Most templates have all their records in one chunk of the input.
// The worker joins those, takes them through the steps, and returns their rows. It packs each record
// whose mate lies elsewhere. The main thread pairs those, and sends the pairs with a later chunk.
import { writeEdit } from '../../formats/records/edit-text.js'
import type { Scan } from '../../formats/records/scan.js'
import { scannedPacker } from '../../formats/records/scanned-alignment.js'
import { ScannedChunk } from '../../formats/records/scanned-chunk.js'
import { ChunkWriter } from '../../io/chunk-writer.js'
import { ScanRow } from '../../kernels/binding/abi.js'
import { type Alignment, isPrimary } from '../../model/alignment.js'
import type { Job, ThreadSteps } from '../../run/workers.js'
import { PartWriter } from '../../spill/partitions.js'
import { RowLists } from '../../spill/row-lists.js'
import { DedupError } from '../../util/errors.js'
import { Fingerprint } from '../../util/fingerprint.js'
import type { FloatStyle } from '../../util/floats.js'
import { SET_LISTS, SetWriter } from '../group/sets.js'
import { JoinWriter } from './joiner.js'
import { MateTable, type PackedRecords } from './mate-table.js'
import { NAME_LISTS, NameWriter } from './non-primary-records.js'
import { RECORD_LISTS, TemplateRows } from './template-rows.js'

const LISTS = [...SET_LISTS, ...RECORD_LISTS, ...NAME_LISTS] as const

export interface JoinJob extends Job {
  scan: Scan
  firstIndex: number
  /** Packed mates from earlier chunks, two for each pair. */
  pairs: string[]
  /** If this is given, the edits of the chunk's records come back as `changes`, and not as rows. */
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
    /** The paired records whose mates are not in the chunk. */
    waiting: PackedRecords
    hasUmis: boolean
    changes: Uint8Array | undefined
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
    try {
      return join(job, thread)
    } catch (error) {
      if (!(error instanceof DedupError)) throw error
      for (const writer of [members, names]) writer.flush()
      return { bytes: job.bytes }
    }
  },
}

function join(job: JoinJob, { steps, codec }: ThreadSteps): JoinResult {
  const { bytes, scan, firstIndex, floats } = job
  lists.clear()
  const sets = new SetWriter({ ...lists.sinks, members }, steps)
  const rows = new TemplateRows(steps, sets, lists.sinks, floats ? firstIndex : Infinity)
  const writer = new JoinWriter(steps.join!, rows, names)
  const packer = scannedPacker(codec!)
  const table = new MateTable(packer)
  const records = new ScannedChunk(bytes, scan, firstIndex, codec!).all()

  writer.addPackedPairs(job.pairs, packer)
  const pairKeys = joinRecords(records, table, writer)
  for (const each of [sets, members, names]) each.flush()

  const used = new Uint8Array(bytes.buffer, 0, scan.rowsAt + scan.count * ScanRow.Bytes)
  const taken = lists.take(used)
  return {
    bytes: taken.bytes.subarray(0, bytes.length),
    joined: {
      lists: taken.lists,
      pairKeys,
      waiting: table.takeAll(),
      hasUmis: sets.hasUmis,
      changes: floats && changesOf(records, floats),
    },
  }
}

/** Returns the keys of the pairs that it joined. */
function joinRecords(records: Alignment[], table: MateTable, writer: JoinWriter): Int32Array {
  const pairKeys = new Int32Array(3 * (records.length >> 1))
  let at = 0
  for (let place = 0; place < records.length; place++) {
    const record = records[place]
    if (!isPrimary(record.flag)) {
      writer.addNonPrimary(record)
      continue
    }
    const mates = table.add(record, key)
    if (!mates) continue
    if (mates.length === 2) {
      pairKeys[at++] = key.a
      pairKeys[at++] = key.b
      pairKeys[at++] = key.c
    }
    writer.addMates(mates)
  }
  return pairKeys.subarray(0, at)
}

function changesOf(records: Alignment[], floats: FloatStyle): Uint8Array {
  for (const { edit } of records) {
    if (edit) writeEdit(text, edit, floats)
    text.appendText('\n')
  }
  return text.reuse().slice()
}

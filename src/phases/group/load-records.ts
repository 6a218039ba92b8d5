// In a replay, answers requests for records (whole-sets.ts) by reading the store once more.
import type { Codec } from '../../formats/records/codec.js'
import { countKept } from '../../formats/records/edit-records.js'
import { parseEdit } from '../../formats/records/edit-text.js'
import { packedSize, packRecord, RowPage } from '../../formats/records/row-alignment.js'
import { scanRegion } from '../../formats/records/scan.js'
import type { ScannedAlignment } from '../../formats/records/scanned-alignment.js'
import { unpackAt } from '../../formats/records/scanned-chunk.js'
import { aliasTable } from '../../formats/reference-table.js'
import { asBuffer, returnBuffer } from '../../io/buffer-pool.js'
import { Action, ScanRow } from '../../kernels/binding/abi.js'
import { type ReferenceTable, startTask } from '../../kernels/binding/wasm.js'
import type { Candidate } from '../../model/candidate.js'
import { DedupKey } from '../../model/key.js'
import { JoinedTemplate, type Template } from '../../model/template.js'
import { withProgress } from '../../run/progress.js'
import type { Job } from '../../run/queue.js'
import type { Run } from '../../run/run.js'
import type { Steps } from '../../run/steps.js'
import { Bitset } from '../../spill/bitset.js'
import { RowLists, type RowStore } from '../../spill/row-lists.js'
import { MergeReader } from '../../spill/sorted-runs.js'
import type { Sorter } from '../../spill/sorter.js'
import { HEAD_BYTES, ListReader } from '../../spill/spill-row.js'
import { Page } from '../../util/page.js'
import { fromByteString } from '../../util/text.js'
import { Holds } from '../edit/record-rows.js'
import { type Actions, loadEdited, type RecordBatch } from '../read/store/batch.js'
import type { Store } from '../read/store/store.js'
import { answer } from './whole-sets.js'

interface LoadJob extends RecordBatch {
  referenceCount: number
  aliases: ReferenceTable | undefined
}

/** Each row that this adds to `loaded` holds a packed record, and then the text of its early edit. */
export async function loadRecords(
  { store, codec, earlyEdits }: { store: Store; codec: Codec; earlyEdits?: Sorter },
  requests: Sorter,
  loaded: RowStore,
  { workers, progress }: Run,
): Promise<void> {
  const wanted = new Bitset()
  for (const request = requests.read(); request.next();) wanted.add(request.major)
  const at = (index: number): Action => (wanted.has(index) ? Action.KeepFlag : Action.Omit)
  const actions: Actions = {
    at,
    range(first, count) {
      const range = new Uint8Array(count).fill(Action.Omit)
      wanted.forEach(first, count, (index) => (range[index - first] = Action.KeepFlag))
      return range
    },
  }
  const { referenceCount } = codec.header
  const aliases = aliasTable(codec.header)

  function* jobs(): Generator<LoadJob> {
    const rows = new MergeReader([...(earlyEdits ? [earlyEdits.read()] : []), requests.read()])
    const batches = store.batches(actions, rows)
    const shown = withProgress(batches, 'reading records again', store.recordCount, progress)
    for (const batch of shown) {
      if (countKept(batch.actions) > 0) yield { ...batch, referenceCount, aliases }
      else returnBuffer(batch.bytes)
    }
  }
  for await (const { bytes, lists } of workers.inOrder(loadTask, jobs())) {
    loaded.addRows(lists.loaded)
    returnBuffer(bytes)
  }
}

const lists = new RowLists(['loaded'] as const)

export const loadTask = {
  name: 'load',
  run(job: LoadJob): Job & { lists: { loaded: Uint8Array } } {
    const wasm = startTask(job.aliases)
    const edited = loadEdited(wasm, job)
    const { rowsAt } = scanRegion(wasm, edited, job)
    // The offsets in scan rows count from `edited.at`, so the page starts there.
    const records = new Page(wasm.bytes.subarray(edited.at))
    let row = rowsAt - edited.at
    let edit = { index: -1, text: '' }
    lists.clear()
    for (const about = new ListReader(job.rows!); about.next();) {
      const index = about.major
      if (about.minor === Holds.EarlyEdit) edit = { index, text: about.text(0) }
      if (about.minor !== Holds.Request) continue
      const text = edit.index === index ? edit.text : ''
      const size = packedSize(records, row, ScanRow.Bytes)
      const to = answer(about, lists.sinks.loaded, size + text.length).setText(size, text)
      packRecord(records, row, ScanRow.Bytes, index, to.page, to.start + HEAD_BYTES)
      row += ScanRow.Bytes
    }
    return lists.take(job.bytes.subarray(0, 0))
  },
}

/** The records in rows that `loadRecords` made, each as the steps before the sets left it. */
export function unpackRecords(rows: Uint8Array, codec: Codec, steps?: Steps): ScannedAlignment[] {
  const page = new RowPage(asBuffer(rows), codec)
  const records = []
  for (const row = new ListReader(rows); row.next();) {
    const record = unpackAt(page, row.start + HEAD_BYTES)
    steps?.applyTo(record)
    const editAt = record.stop - row.start - HEAD_BYTES
    if (editAt < row.size) record.change(parseEdit(row.text(editAt)))
    records.push(record)
  }
  return records
}

/** Makes the templates of `members` from the rows of their records. */
export function unpackTemplates(
  members: readonly Candidate[],
  rows: Uint8Array,
  codec: Codec,
  steps: Steps,
): Template[] {
  const records = unpackRecords(rows, codec, steps)
  let next = 0
  return members.map(({ mateIndex, libraryId, key, umi, strand }) => {
    const primaries = records.slice(next, (next += mateIndex === undefined ? 1 : 2))
    if (primaries[0].index > primaries.at(-1)!.index) primaries.reverse()
    const template = new JoinedTemplate(primaries)
    const ownUmi = umi === undefined ? umi : { text: fromByteString(umi), strand }
    const library = codec.header.libraries[libraryId]
    template.assign(library, key ?? DedupKey.of(template.reads, ''), ownUmi)
    return template
  })
}

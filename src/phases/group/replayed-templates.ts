import type { Codec } from '../../formats/records/codec.js'
import { RowPage } from '../../formats/records/row-alignment.js'
import { ScannedAlignment, scannedPacker } from '../../formats/records/scanned-alignment.js'
import { returnBuffer } from '../../io/buffer-pool.js'
import { Action, ScanRow } from '../../kernels/binding/abi.js'
import type { Alignment } from '../../model/alignment.js'
import type { Candidate } from '../../model/candidate.js'
import { PositionKey } from '../../model/key.js'
import { JoinedTemplate, type Template } from '../../model/template.js'
import { Bitset } from '../../spill/bitset.js'
import type { Budget } from '../../spill/budget.js'
import { Sorter } from '../../spill/sorter.js'
import { ListReader, type RowReader } from '../../spill/spill-row.js'
import { decodeText } from '../../util/text.js'
import type { Replay } from '../read/store/replay.js'
import type { Run } from '../../run/run.js'
import type { TemplateSource } from './template-source.js'
import { replayJobs } from '../read/store/replay-jobs.js'
import { Note, type ReplayVerdicts } from '../edit/replay-verdicts.js'
import { type RereadJob, rereadTask } from '../edit/reread.js'

/** The minor key of the row that holds a template's key. It sorts before the template's records. */
const KEY_ROW = -1

/** In a replay, finds whole templates again by reading the input once more. */
export class ReplayedTemplates implements TemplateSource {
  /** One row for each wanted record, keyed by the record's index and its template's slot. */
  private readonly slots: Sorter
  private readonly isWanted = new Bitset()

  constructor(
    private readonly replay: Replay,
    private readonly codec: Codec,
    private readonly verdicts: ReplayVerdicts,
    private readonly annotate: (records: Alignment[]) => void,
    private readonly run: Run,
    budget: Budget,
  ) {
    this.slots = new Sorter(budget)
  }

  want({ order, handle }: Candidate, slot: number): void {
    for (const index of order === handle ? [order] : [order, handle]) {
      this.slots.add(index, slot, 0)
      this.isWanted.add(index)
    }
  }

  async load(budget: Budget): Promise<(members: readonly Candidate[]) => Template[]> {
    const loaded = new Sorter(budget)
    const wanted = this.slots.read()
    const keys = new Map<number, string>()
    this.run.progress.begin('reading the sets for --pick', this.replay.recordCount)
    for await (const { bytes, scan } of this.run.workers.inOrder(rereadTask, this.jobs(keys))) {
      const page = new RowPage(Buffer.from(bytes.buffer), this.codec)
      for (let i = 0; i < scan.count && wanted.next(); i++) {
        const { major: index, minor: slot } = wanted
        const record = new ScannedAlignment(page, scan.rowsAt + i * ScanRow.Bytes, index)
        this.annotate([record])
        const [packed, key] = [record.pack(), keys.get(index)]
        loaded.add(slot, index, packed.length).setText(0, packed)
        if (keys.delete(index)) loaded.add(slot, KEY_ROW, key!.length).setText(0, key!)
      }
      returnBuffer(bytes)
    }
    this.slots.close()
    const rows = loaded.read()
    return (members) => members.map((member) => this.templateOf(member, rows))
  }

  /** Puts the keys that were noted for the wanted records into `keys`. */
  private *jobs(keys: Map<number, string>): Generator<RereadJob> {
    const { isWanted, codec } = this
    const actionsOf = (firstIndex: number, count: number): Uint8Array => {
      const actions = new Uint8Array(count)
      isWanted.mark(actions, firstIndex, Action.KeepFlag)
      return actions.map((action) => action || Action.Omit)
    }
    const { count: referenceCount, aliasTable: aliases } = codec.references
    for (const job of this.verdicts.withNotes(replayJobs(this.replay, actionsOf))) {
      for (const note = new ListReader(job.bytes); note.next();) {
        if (note.minor === Note.Key && isWanted.has(note.major)) keys.set(note.major, note.text(0))
      }
      this.run.progress.update(job.firstIndex, job.firstIndex)
      yield { ...job, referenceCount, aliases }
    }
  }

  private templateOf(
    { order, handle, libraryId, umi, strand }: Candidate,
    rows: RowReader,
  ): Template {
    const packer = scannedPacker(this.codec)
    let key: KeyNote = ['', true]
    const primaries = []
    while (primaries.length < (order === handle ? 1 : 2) && rows.next()) {
      if (rows.minor === KEY_ROW) key = JSON.parse(rows.text(0)) as KeyNote
      else primaries.push(packer.unpack(rows.text(0)))
    }
    const template = new JoinedTemplate(primaries)
    const [suffix, hasPositions] = key
    template.assign(
      this.codec.header.libraries[libraryId],
      new PositionKey(hasPositions ? template.reads : [], suffix),
      umi === undefined ? undefined : { text: decodeText(Buffer.from(umi, 'latin1')), strand },
    )
    return template
  }
}

/** What a Note.Key holds, as JSON. A template without this note is keyed by its positions alone. */
export type KeyNote = [suffix: string, hasPositions: boolean]

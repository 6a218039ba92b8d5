import type { Alignment } from '../../model/alignment.js'
import type { Workers } from '../../run/workers.js'
import type { Budget } from '../../spill/budget.js'
import { EntryWriter, FilteredSpool } from '../../spill/filtered-spool.js'
import type { RowStore } from '../../spill/row-lists.js'
import { Sorter } from '../../spill/sorter.js'
import type { RowSink } from '../../spill/spill-row.js'
import { Fingerprint } from '../../util/fingerprint.js'

/** What is kept of a non-primary record, and which template it belongs to. */
export interface LinkedRecord {
  index: number
  flag: number
  libraryId: number
  text: string
  /** The template's index, the lower half of the fingerprint of its name, and the text kept for it. */
  templateIndex: number
  nameHash: number
  templateText: string
  /** Whether the template has no primary record, and this is its first record. */
  startsTemplate: boolean
}

/** The low bit of a row's key, which puts the templates of a name before its non-primary records. */
const enum Named {
  Template,
  Record,
}

/** The payload of a record's row. That of a template's has its text straight after its index. */
const enum RecordField {
  Index = 0,
  Flag = 8,
  Library = 12,
  Text = 16,
}

const TEMPLATE_TEXT_AT = 8
const MAX_HELD = 4096

/** The names of all templates, the names of non-primary records, and the rows of those records. */
export const NAME_LISTS = ['names', 'wantedNames', 'nonPrimary'] as const

type NameLists<List> = Record<(typeof NAME_LISTS)[number], List>

/** Lists templates and non-primary records by their names, on any thread. */
export class NameWriter {
  private readonly entries: EntryWriter
  /** Most templates have one of a few texts. Those with the same are written together, and share it. */
  private readonly byText = new Map<string, number[]>()
  private held = 0

  constructor(private readonly lists: NameLists<RowSink>) {
    this.entries = new EntryWriter(lists.names)
  }

  addNonPrimary(name: Fingerprint, record: Alignment, text: string): void {
    this.lists.wantedNames.add(name.major, name.minor, 0)
    this.lists.nonPrimary
      .add(name.major, 2 * name.minor + Named.Record, RecordField.Text + text.length)
      .setDouble(RecordField.Index, record.index)
      .setInt(RecordField.Flag, record.flag)
      .setInt(RecordField.Library, record.readGroup.library.id)
      .setText(RecordField.Text, text)
  }

  addTemplate(name: Fingerprint, index: number, text: string): void {
    if (text === '') return void this.entries.add(name, TEMPLATE_TEXT_AT).setDouble(0, index)
    const templates = this.byText.get(text)
    if (templates) templates.push(name.major, name.minor, index)
    else this.byText.set(text, [name.major, name.minor, index])
    if (++this.held === MAX_HELD) this.flush()
  }

  flush(): void {
    const name = new Fingerprint()
    for (const [text, templates] of this.byText) {
      for (let at = 0; at < templates.length; at += 3) {
        name.setHalves(templates[at], templates[at + 1])
        this.entries.add(name, TEMPLATE_TEXT_AT, text).setDouble(0, templates[at + 2])
      }
    }
    this.byText.clear()
    this.held = 0
    this.entries.flush()
  }
}

/** Links secondary and supplementary records and middle segments to the first template of their name. */
export class NonPrimaryRecords {
  readonly lists: NameLists<RowStore>
  readonly writer: NameWriter
  private readonly names: FilteredSpool
  private readonly rows: Sorter

  constructor(budget: Budget) {
    this.names = new FilteredSpool(budget.share(1 / 2))
    this.rows = new Sorter(budget.share(1 / 2))
    this.lists = { names: this.names, wantedNames: this.names.wanted, nonPrimary: this.rows }
    this.writer = new NameWriter(this.lists)
  }

  /**
   * Calls `take` with each non-primary record and its template, grouped by template. Nothing may be
   * added afterwards. If several templates share a name, `onRepeat` is called for each but the
   * first. The search for such names may use `extraBytes` of memory.
   */
  async link(
    workers: Workers,
    extraBytes: number,
    take: (record: LinkedRecord) => void,
    onRepeat: (index: number) => void,
  ): Promise<void> {
    this.writer.flush()
    await this.names.wantRepeated(extraBytes, workers)
    await this.names.filter(workers, (entry) => {
      this.rows
        .add(entry.major, 2 * entry.minor + Named.Template, entry.size)
        .setBytes(entry.payload())
    })
    let first: number | undefined
    let [major, nameHash, templateText] = [-1, -1, '']
    for (const rows = this.rows.read(); rows.next();) {
      if (rows.major !== major || Math.floor(rows.minor / 2) !== nameHash) {
        first = undefined
        templateText = ''
      }
      major = rows.major
      nameHash = Math.floor(rows.minor / 2)
      const index = rows.double(RecordField.Index)
      if (rows.minor === 2 * nameHash + Named.Template) {
        if (first !== undefined) onRepeat(Math.max(index, first))
        first = Math.min(index, first ?? index)
        if (first === index) templateText = rows.text(TEMPLATE_TEXT_AT)
        continue
      }
      take({
        index,
        flag: rows.int(RecordField.Flag),
        libraryId: rows.int(RecordField.Library),
        text: rows.text(RecordField.Text),
        startsTemplate: first === undefined,
        templateIndex: (first ??= index),
        nameHash,
        templateText,
      })
    }
    this.rows.close()
  }
}

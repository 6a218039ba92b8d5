import type { Alignment } from '../../model/alignment.js'
import type { Budget } from '../../spill/budget.js'
import { EntryWriter, FilteredSpool } from '../../spill/filtered-spool.js'
import { Sorter } from '../../spill/sorter.js'
import type { Fingerprint } from '../../util/fingerprint.js'

/** What is kept of a non-primary record, and which template it belongs to. */
export interface LinkedRecord {
  index: number
  flag: number
  isPlaced: boolean
  libraryId: number
  text: string
  /** The template's index, and the lower half of the fingerprint of its name. */
  templateIndex: number
  nameHash: number
  /** Whether the template has no primary record, and this is its first record. */
  startsTemplate: boolean
}

/** The low bit of a row's key, which puts the templates of a name before its non-primary records. */
const enum Role {
  Template,
  Record,
}

const enum At {
  Index = 0,
  Flag = 8,
  Library = 12,
  IsPlaced = 16,
  Text = 20,
}

/** Links secondary and supplementary records and middle segments to the first template of their name. */
export class NonPrimaryRecords {
  private readonly templates: FilteredSpool
  private readonly templateWriter: EntryWriter
  private templateCount = 0
  private readonly rows: Sorter

  constructor(budget: Budget) {
    this.templates = new FilteredSpool(budget.share(1 / 2))
    this.templateWriter = new EntryWriter(this.templates.entries)
    this.rows = new Sorter(budget.share(1 / 2))
  }

  addTemplate(name: Fingerprint, index: number): void {
    this.templateWriter.add(name, 8).setDouble(At.Index, index)
    this.templateCount++
  }

  /** `text` is stored and returned by `link`. Each of its characters must fit in one byte. */
  add(name: Fingerprint, record: Alignment, text: string): void {
    this.templates.wanted.add(name.major, name.minor, 0)
    this.rows
      .add(name.major, 2 * name.minor + Role.Record, At.Text + text.length)
      .setDouble(At.Index, record.index)
      .setInt(At.Flag, record.flag)
      .setInt(At.Library, record.readGroup.library.id)
      .setInt(At.IsPlaced, Number(record.isPlaced))
      .setText(At.Text, text)
  }

  /**
   * Yields each non-primary record with its template, grouped by template. Nothing may be added
   * afterwards. If several templates share a name, `onRepeat` is called for each but the first. The
   * search for such names may use `extraBytes` of extra memory.
   */
  *link(
    extraBytes: number,
    onRepeat: (index: number, name: number) => void,
  ): Generator<LinkedRecord> {
    this.templateWriter.flush()
    this.templates.wantRepeated(this.templateCount, extraBytes)
    this.templates.filter(({ major, minor }, index) => {
      this.rows.add(major, 2 * minor + Role.Template, index.length).setBytes(index)
    })
    let first: number | undefined
    let [major, name] = [-1, -1]
    for (const rows = this.rows.read(); rows.next();) {
      if (rows.major !== major || Math.floor(rows.minor / 2) !== name) first = undefined
      major = rows.major
      name = Math.floor(rows.minor / 2)
      const index = rows.double(At.Index)
      if (rows.minor === 2 * name + Role.Template) {
        if (first !== undefined) onRepeat(Math.max(index, first), major)
        first = Math.min(index, first ?? index)
        continue
      }
      yield {
        index,
        flag: rows.int(At.Flag),
        isPlaced: rows.int(At.IsPlaced) === 1,
        libraryId: rows.int(At.Library),
        text: rows.text(At.Text),
        startsTemplate: first === undefined,
        templateIndex: (first ??= index),
        nameHash: name,
      }
    }
    this.rows.close()
  }
}

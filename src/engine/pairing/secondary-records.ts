import type { Alignment } from '../../model/alignment.js'
import type { Budget } from '../../spill/budget.js'
import { EntryWriter, FilteredSpool } from '../../spill/filtered-spool.js'
import { Sorter } from '../../spill/sorter.js'
import type { Fingerprint } from '../../util/fingerprint.js'

/** A template, as its followers know it. */
export interface Lead {
  /** Of its first primary record, or of its first follower if it has none. */
  index: number
  /** The lower half of its name's fingerprint. */
  name: number
  hasPrimary: boolean
  isDropped: boolean
}

export interface Follower {
  index: number
  flag: number
  libraryId: number
  text: string
  lead: Lead
  /** Of the followers of its template. */
  isFirst: boolean
}

/** The low bit of a row's key, which puts the leads of a name before its followers. */
const enum Role {
  Lead,
  Follower,
}

const enum At {
  Index = 0,
  Flag = 8,
  Library = 12,
  Text = 16,
}

/** Ties records that only share a verdict to the first template of their name (rule 8). */
export class Followers {
  private readonly leads: FilteredSpool
  private readonly leadWriter: EntryWriter
  private leadCount = 0
  private readonly rows: Sorter

  constructor(budget: Budget) {
    this.leads = new FilteredSpool(budget.share(1 / 2))
    this.leadWriter = new EntryWriter(this.leads.entries)
    this.rows = new Sorter(budget.share(1 / 2))
  }

  addLead(name: Fingerprint, index: number, isDropped: boolean): void {
    // There is an entry for every template, so the sign saves a field.
    this.leadWriter.add(name, 8).setDouble(0, isDropped ? -1 - index : index)
    this.leadCount++
  }

  /** `text` is kept for the caller, one byte to a character. */
  add(name: Fingerprint, record: Alignment, text: string): void {
    this.leads.wanted.add(name.major, name.minor, 0)
    this.rows
      .add(name.major, 2 * name.minor + Role.Follower, At.Text + text.length)
      .setDouble(At.Index, record.index)
      .setInt(At.Flag, record.flag)
      .setInt(At.Library, record.readGroup.library.id)
      .setText(At.Text, text)
  }

  /**
   * Ends the adding. Followers of one template come together, and share one Lead. `onRepeat` is told
   * of each template but the first of a name; finding those may take `spareBytes`.
   */
  *tied(
    dropsOrphans: boolean,
    spareBytes: number,
    onRepeat: (index: number, name: number) => void,
  ): Generator<Follower> {
    this.leadWriter.flush()
    this.leads.wantRepeated(this.leadCount, spareBytes)
    this.leads.filter(({ major, minor }, stored) => {
      this.rows.add(major, 2 * minor + Role.Lead, stored.length).setBytes(stored)
    })
    let lead: Lead | undefined
    let followed: Lead | undefined
    let major = -1
    for (const rows = this.rows.read(); rows.next(); major = rows.major) {
      const name = Math.floor(rows.minor / 2)
      const stored = rows.double(At.Index)
      const index = stored < 0 ? -1 - stored : stored
      if (rows.major !== major || name !== lead?.name) lead = undefined
      if (rows.minor === 2 * name + Role.Lead) {
        if (lead) onRepeat(Math.max(index, lead.index), major)
        if (!lead || index < lead.index) {
          lead = { index, name, hasPrimary: true, isDropped: stored < 0 }
        }
        continue
      }
      lead ??= { index, name, hasPrimary: false, isDropped: dropsOrphans }
      const text = rows.size > At.Text ? rows.text(At.Text) : ''
      yield {
        index,
        flag: rows.int(At.Flag),
        libraryId: rows.int(At.Library),
        text,
        lead,
        isFirst: lead !== followed,
      }
      followed = lead
    }
    this.rows.close()
  }
}

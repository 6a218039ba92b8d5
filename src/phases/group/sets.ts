// Brings the candidates of each set together, by sorting their rows (candidate-row.ts) on a
// fingerprint of library and key. The other files of this folder hold what the steps need while one
// set is settled: its members, its UMIs and its optical clusters.
import type { Candidate, SetHandler } from '../../model/candidate.js'
import type { DedupKey } from '../../model/key.js'
import { isInSet, type Template } from '../../model/template.js'
import type { Budget } from '../../spill/budget.js'
import { EntryWriter, FilteredSpool } from '../../spill/filtered-spool.js'
import { Sorter } from '../../spill/sorter.js'
import { type RowSink } from '../../spill/spill-row.js'
import type { Spool } from '../../spill/spool.js'
import { Fingerprint } from '../../util/fingerprint.js'
import { stringify } from '../../util/json.js'
import { candidateBytes, readCandidate, writeCandidate } from './candidate-row.js'

/**
 * The low bit of a row's key. It sorts the members of a set before the ends of pairs that have the
 * same key.
 */
const enum Role {
  Member,
  End,
}

const fingerprint = new Fingerprint()

/** The fingerprint of a set. It is valid until the next call. */
export function setOf(libraryId: number, key: DedupKey): Fingerprint {
  key.addTo(fingerprint.reset().add(libraryId))
  return fingerprint
}

/**
 * The three lists of rows: the members of sets, the ends of pairs and unmated reads, and the keys
 * of lone reads.
 */
export type SetRows<Sink> = [members: Sink, ends: Sink, wanted: Sink]

export class SetWriter {
  private readonly members: RowSink
  private readonly ends: EntryWriter
  private readonly wanted: RowSink

  constructor(
    [members, ends, wanted]: SetRows<RowSink>,
    private readonly hasNames: boolean,
  ) {
    this.members = members
    this.ends = new EntryWriter(ends)
    this.wanted = wanted
  }

  /** Adds a template to the set of its key, and records its ends for rule 6. */
  add(template: Template, candidate: Candidate, handle: number): void {
    candidate.handle = handle
    const key = template.key!
    if (this.hasNames) candidate.name = stringify(template.qname)
    if (isInSet(template, candidate.kind)) this.addMember(candidate, key)
    if (candidate.kind !== 'lone' && template.umi !== null) this.addEnds(candidate, key)
  }

  flush(): void {
    this.ends.flush()
  }

  private addMember(candidate: Candidate, key: DedupKey): void {
    const { major, minor } = setOf(candidate.libraryId, key)
    writeCandidate(
      this.members.add(major, 2 * minor + Role.Member, candidateBytes(candidate)),
      candidate,
    )
    if (candidate.kind === 'lone') this.wanted.add(major, minor, 0)
  }

  /** Stores the whole candidate when names are needed. Otherwise stores only the UMI, after one marker byte. */
  private addEnds(candidate: Candidate, key: DedupKey): void {
    const { libraryId, name, umi } = candidate
    for (let end = 0; end < key.endCount; end++) {
      key.addEndTo(fingerprint.reset().add(libraryId), end)
      if (name !== '') {
        writeCandidate(this.ends.add(fingerprint, candidateBytes(candidate)), candidate)
      } else if (umi !== undefined) this.ends.add(fingerprint, umi.length + 1).setText(1, umi)
      else this.ends.add(fingerprint, 0)
    }
  }
}

export class Sets {
  readonly writer: SetWriter
  private readonly members: Sorter
  /**
   * An end matters only if a lone read has it for its key, so the others are filtered out before
   * the sort.
   */
  private readonly ends: FilteredSpool
  private readonly sinks: SetRows<Sorter | Spool>

  constructor(
    budget: Budget,
    readonly hasNames: boolean,
  ) {
    this.members = new Sorter(budget.share(7 / 8))
    this.ends = new FilteredSpool(budget.share(1 / 8))
    this.sinks = [this.members, this.ends.entries, this.ends.wanted]
    this.writer = new SetWriter(this.sinks, hasNames)
  }

  /** Adds the rows that another SetWriter has written, in the order of SetRows. */
  addRows(rows: readonly Uint8Array[]): void {
    this.sinks.forEach((sink, i) => sink.addRows(rows[i]))
  }

  /**
   * Passes each set to `handler`. Nothing may be added afterwards. Before each set, `begin`
   * receives the two halves of its fingerprint. With `skipsSingles`, a set of one may be skipped,
   * unless a pair has an end at its key.
   */
  read(
    handler: SetHandler,
    skipsSingles: boolean,
    begin: (major: number, minor: number) => void,
  ): void {
    this.writer.flush()
    this.ends.filter(({ major, minor }, payload) => {
      this.members.add(major, 2 * minor + Role.End, payload.length).setBytes(payload)
    })
    const rows = this.members.read(skipsSingles)
    for (let hasRow = rows.next(); hasRow;) {
      const { major } = rows
      const minor = Math.floor(rows.minor / 2)
      const hasMembers = rows.minor === 2 * minor + Role.Member
      if (hasMembers) begin(major, minor)
      for (
        ;
        hasRow && rows.major === major && rows.minor === 2 * minor + Role.Member;
        hasRow = rows.next()
      ) {
        handler.add(readCandidate(rows))
      }
      for (
        ;
        hasRow && rows.major === major && rows.minor === 2 * minor + Role.End;
        hasRow = rows.next()
      ) {
        if (!hasMembers) continue
        const owner = this.hasNames ? readCandidate(rows) : undefined
        handler.addEnd(owner ? owner.umi : rows.size > 0 ? rows.text(1) : undefined, owner)
      }
      if (hasMembers) handler.close()
    }
    this.members.close()
  }
}

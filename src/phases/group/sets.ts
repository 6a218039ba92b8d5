// Brings the candidates of each set together. Each becomes a row (candidate-row.ts) under a
// fingerprint of its library and key, and the rows are split into parts that workers sort.
import type { Candidate, SetHandler } from '../../model/candidate.js'
import { DedupKey } from '../../model/key.js'
import { isInSet, type Template } from '../../model/template.js'
import type { Steps } from '../../run/steps.js'
import type { Workers } from '../../run/workers.js'
import type { Budget } from '../../spill/budget.js'
import { EntryWriter, FilteredSpool } from '../../spill/filtered-spool.js'
import { Partitions } from '../../spill/partitions.js'
import type { RowStore } from '../../spill/row-lists.js'
import type { Sorter } from '../../spill/sorter.js'
import type { RowReader, RowSink } from '../../spill/spill-row.js'
import { Fingerprint } from '../../util/fingerprint.js'
import { stringify } from '../../util/json.js'
import { candidateBytes, readCandidate, writeCandidate } from './candidate-row.js'
import { addNearMember, NearSets } from './near-sets.js'

/** The low bit of a row's key. It sorts the members of a set before the ends of pairs at its key. */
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
 * The members of sets, those whose keys have a tolerance, the ends of pairs and unmated reads, and
 * the keys of lone reads.
 */
export const SET_LISTS = ['members', 'nearMembers', 'ends', 'loneKeys'] as const

export type SetLists<List> = Record<(typeof SET_LISTS)[number], List>

/** Makes the rows of templates, on any thread. */
export class SetWriter {
  /** Whether a UMI was looked for in any template. */
  hasUmis = false
  private readonly ends: EntryWriter
  private readonly hasOrigins: boolean
  private readonly hasNearKeys: boolean
  private readonly loadsTemplates: boolean
  private readonly hasMemberNames: boolean

  /** With `hasNames`, each row has its template's name. */
  constructor(
    private readonly lists: SetLists<RowSink>,
    steps: Steps,
    readonly hasNames = steps.any('needsNames'),
  ) {
    this.ends = new EntryWriter(lists.ends)
    this.hasMemberNames = hasNames || steps.any('needsMemberNames')
    this.hasOrigins = steps.any('needsOrigins')
    this.hasNearKeys = steps.any('needsNearKeys')
    this.loadsTemplates = steps.all('wholeSet').length > 0
  }

  /** Adds a template to the set of its key, and its ends for rule 6. Returns whether it is in a set. */
  add(template: Template, candidate: Candidate): boolean {
    const key = template.key!
    const isMember = isInSet(template, candidate.kind)
    if (template.umi !== undefined) this.hasUmis = true
    if (this.hasMemberNames) candidate.name = stringify(template.qname)
    if (candidate.kind !== 'lone' && template.umi !== null) this.addEnds(candidate, key)
    const isKeyRead = this.hasOrigins || (this.hasNearKeys && key.tolerance > 0)
    // A template that is loaded again takes its key from its row, unless its reads give that key.
    if (isKeyRead || (this.loadsTemplates && !key.isJustEndsOf(template.reads))) {
      candidate.key = key
      candidate.readGroup = template.readGroup.id
      candidate.reference = (key.ends[0] ?? DedupKey.of(template.reads, '').ends[0]).reference
    }
    if (isMember) this.addMember(candidate, key)
    return isMember
  }

  flush(): void {
    this.ends.flush()
  }

  private addMember(candidate: Candidate, key: DedupKey): void {
    const { members, nearMembers, loneKeys } = this.lists
    const set = setOf(candidate.libraryId, key)
    const { major, minor } = set
    if (key.tolerance > 0 && key.ends.length > 0) addNearMember(nearMembers, candidate, key, set)
    else {
      const row = members.add(major, 2 * minor + Role.Member, candidateBytes(candidate))
      writeCandidate(row, candidate)
    }
    if (candidate.kind === 'lone') loneKeys.add(major, minor, 0)
  }

  /** Stores the whole candidate when names are needed, and otherwise only the UMI, after one byte. */
  private addEnds(candidate: Candidate, key: DedupKey): void {
    const { libraryId, umi } = candidate
    for (let end = 0; end < key.endKeyCount; end++) {
      key.addEndKeyTo(fingerprint.reset().add(libraryId), end)
      if (this.hasNames) {
        writeCandidate(this.ends.add(fingerprint, candidateBytes(candidate)), candidate)
      } else if (umi !== undefined) this.ends.add(fingerprint, umi.length + 1).setText(1, umi)
      else this.ends.add(fingerprint, 0)
    }
  }
}

/** Holds the rows of all templates, on the main thread. */
export class Sets {
  readonly writer: SetWriter
  readonly lists: SetLists<Pick<RowStore, 'addRows'>>
  private readonly members: Partitions
  private readonly near: NearSets
  /** An end matters only if a lone read has it for its key, so the others are never sorted. */
  private readonly ends: FilteredSpool

  constructor(budget: Budget, steps: Steps, hasNames?: boolean) {
    this.members = new Partitions(budget.share(7 / 8))
    this.ends = new FilteredSpool(budget.share(1 / 8))
    this.near = new NearSets(budget, steps)
    const lists = { nearMembers: this.near.members, ends: this.ends, loneKeys: this.ends.wanted }
    this.lists = { ...lists, members: { addRows: (parts) => this.members.addParts(parts) } }
    this.writer = new SetWriter({ ...lists, members: this.members }, steps, hasNames)
  }

  /** The rows, in parts that each hold whole sets. Nothing may be added afterwards. */
  async parts(maxBytes: number, workers: Workers): Promise<Iterable<Buffer | Sorter>> {
    this.writer.flush()
    const addAs = (role: Role) => (major: number, minor: number, payload: Uint8Array) =>
      this.members.add(major, 2 * minor + role, payload.length).setBytes(payload)
    this.near.moveMembers(addAs(Role.Member))
    await this.near.moveEnds(
      (take) => this.ends.filter(workers, (end) => take(end.major, end.minor, end.payload())),
      addAs(Role.End),
    )
    return this.members.read(maxBytes)
  }
}

/**
 * Passes each set among sorted rows to `handler`. Before each, `begin` receives the two halves of
 * its fingerprint.
 */
export function readSets(
  rows: RowReader,
  hasNames: boolean,
  handler: SetHandler,
  begin: (major: number, minor: number) => void,
): void {
  for (let hasRow = rows.next(); hasRow;) {
    const { major } = rows
    const minor = Math.floor(rows.minor / 2)
    const isNext = (role: Role): boolean =>
      hasRow && rows.major === major && rows.minor === 2 * minor + role
    const hasMembers = isNext(Role.Member)
    if (hasMembers) begin(major, minor)
    for (; isNext(Role.Member); hasRow = rows.next()) handler.add(readCandidate(rows))
    for (; isNext(Role.End); hasRow = rows.next()) {
      if (!hasMembers) continue
      const owner = hasNames ? readCandidate(rows) : undefined
      handler.addEnd(owner ? owner.umi : rows.size > 0 ? rows.text(1) : undefined, owner)
    }
    if (hasMembers) handler.close()
  }
}

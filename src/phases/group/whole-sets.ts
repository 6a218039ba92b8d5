// The one way to bring together the whole templates of sets. A set that waits for them leaves rows
// under the `id` of its best member: a head, and its members. It also leaves a request for each
// record, and the store answers that with a row under the same `id`. Sorting joins the two.
import { ChunkWriter } from '../../io/chunk-writer.js'
import type { Candidate, RankedSet, SetHandler } from '../../model/candidate.js'
import { ListReader, type RowReader, type RowSink, type SpillRow } from '../../spill/spill-row.js'
import { Holds } from '../edit/record-rows.js'
import { candidateBytes, readCandidate, writeCandidate } from './candidate-row.js'

/** The minor keys of a set's rows. A record's is the rank of its template, and lies between these. */
const enum Minor {
  Head = -1,
  Member = 2 ** 30,
}

const enum Head {
  Size = 0,
  Molecule = 8, // NaN for none
  Major = 16, // this and the next are the set's fingerprint
  Minor = 24,
  Bytes = 32,
}

/** The members of a larger set do not travel in a batch. */
const MAX_BATCHED_MEMBERS = 20_000

/** Leaves the rows of a set, and requests the templates of `wanted`. It calls `onMember` as it goes. */
export function addWaitingSet(
  { waiting, requests }: { waiting: RowSink; requests: RowSink },
  set: RankedSet,
  wanted: readonly Candidate[],
  major: number,
  minor: number,
  onMember: () => void,
): void {
  const setId = set.best.id
  waiting
    .add(setId, Minor.Head, Head.Bytes)
    .setDouble(Head.Size, set.size)
    .setDouble(Head.Molecule, set.molecule ?? NaN)
    .setDouble(Head.Major, major)
    .setDouble(Head.Minor, minor)
  set.forEach((member) => {
    writeCandidate(waiting.add(setId, Minor.Member, candidateBytes(member)), member)
    onMember()
  })
  wanted.forEach(({ id, mateIndex }, rank) => {
    addRequest(requests, id, setId, rank)
    if (mateIndex !== undefined) addRequest(requests, mateIndex, setId, rank)
  })
}

/** Asks for the record with this index, or the line with this number, under the key `setId`, `rank`. */
export function addRequest(requests: RowSink, id: number, setId: number, rank: number): void {
  requests.add(id, Holds.Request, 12).setDouble(0, setId).setInt(8, rank)
}

/** Adds the row that answers a request. The caller fills in its payload with the record. */
export function answer(request: SpillRow, loaded: RowSink, size: number): SpillRow {
  return loaded.add(request.double(0), request.int(8), size)
}

/**
 * Cuts the sorted rows into batches of whole sets, in borrowed buffers. A very large set comes as two
 * readers instead: one of its head and records, and one of its members, which must be read at once.
 */
export function* wholeSetBatches(rows: RowReader): Generator<Buffer | [RowReader, RowReader]> {
  const batch = new ChunkWriter()
  for (let hasRow = rows.next(); hasRow;) {
    const { major } = rows
    const size = rows.double(Head.Size)
    const isLarge = size > MAX_BATCHED_MEMBERS
    if (batch.isFull || (isLarge && batch.length > 0)) yield batch.take()
    for (
      ;
      hasRow && rows.major === major && !(isLarge && rows.minor === Minor.Member);
      hasRow = rows.next()
    ) {
      batch.append(rows.whole())
    }
    if (!isLarge) continue
    yield [new ListReader(batch.take()), rows]
    hasRow = rows.next()
  }
  if (batch.length > 0) yield batch.take()
}

/**
 * Passes each set of a batch to `handler`. Before each, `begin` receives its fingerprint and the
 * rows of its records. `moreMembers`, if given, stands on the first member of the only set.
 */
export function readWholeSets(
  rows: RowReader,
  moreMembers: RowReader | undefined,
  handler: SetHandler,
  begin: (major: number, minor: number, records: Uint8Array) => void,
): void {
  while (rows.next()) {
    const [size, molecule] = [rows.double(Head.Size), rows.double(Head.Molecule)]
    const [major, minor] = [rows.double(Head.Major), rows.double(Head.Minor)]
    const start = rows.end
    let end = start
    while (rows.next() && rows.minor !== Minor.Member) end = rows.end
    begin(major, minor, rows.page.range(start, end))
    const members = moreMembers ?? rows
    for (let i = 0; i < size; i++) {
      if (i > 0) members.next()
      handler.add(readCandidate(members))
    }
    handler.close(Number.isNaN(molecule) ? undefined : molecule)
  }
}

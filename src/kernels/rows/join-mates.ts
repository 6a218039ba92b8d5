// Joins the records of one chunk, given their ScanRows. For speed this repeats isPrimary, canBeMates
// and hashPair of model/alignment.ts, and finds what a MateTable would.
import { Flag } from '../../model/flags'
import { Joined, ScanRow } from '../binding/abi'

const BOTH_SEGMENTS: u32 = Flag.First | Flag.Last

/** Byte offsets in a slot of the hash table. Each field is a record's place plus 1, or 0 for none. */
const enum Slot {
  /** The record whose key the slot has. */
  Owner = 0,
  /** The ends of the list of the records that wait under that key. */
  First = 4,
  Last = 8,
  Bytes = 12,
}

/**
 * Writes two words for each template, non-primary record and waiting record: see Joined. Templates
 * come in the order in which they are completed, and the waiting records last. `scratch` needs
 * JOIN_SCRATCH_BYTES for each record, and for one more.
 */
export function joinMates(rows: usize, count: u32, scratch: usize, out: usize): usize {
  const mask = u32.MAX_VALUE >> clz(2 * count + 1)
  // For each waiting record the next in its list, 0 if it is the last, and -1 for any other record.
  const links = scratch
  const slots = links + 4 * count
  memory.fill(links, 0xff, 4 * count)
  memory.fill(slots, 0, Slot.Bytes * (mask + 1))
  for (let place: u32 = 0; place < count; place++) {
    const flag = flagOf(rows, place)
    if (!isPrimary(flag)) out = put(out, place, Joined.NonPrimary)
    else if (!(flag & Flag.Paired)) out = put(out, place, Joined.Single)
    else {
      const slot = slotOf(rows, place, slots, mask)
      const first = load<u32>(slot, Slot.First)
      if (first && !(flagOf(rows, first - 1) & flag & BOTH_SEGMENTS)) {
        store<u32>(slot, load<u32>(links + 4 * (first - 1)), Slot.First)
        store<i32>(links + 4 * (first - 1), -1)
        out = put(out, place, first - 1)
        continue
      }
      const end = first ? links + 4 * (load<u32>(slot, Slot.Last) - 1) : slot + Slot.First
      store<u32>(end, place + 1)
      store<u32>(slot, place + 1, Slot.Last)
      store<u32>(links + 4 * place, 0)
    }
  }
  for (let place: u32 = 0; place < count; place++) {
    if (load<i32>(links + 4 * place) >= 0) out = put(out, place, Joined.Waiting)
  }
  return out
}

function flagOf(rows: usize, place: u32): u32 {
  return load<u16>(rows + place * ScanRow.Bytes, ScanRow.Flag)
}

function isPrimary(flag: u32): bool {
  const middle = BOTH_SEGMENTS | Flag.Paired
  return !(flag & (Flag.Secondary | Flag.Supplementary)) && (flag & middle) != middle
}

/** The slot of a record's key. If there is none yet, the record becomes the owner of a free one. */
function slotOf(rows: usize, place: u32, slots: usize, mask: u32): usize {
  const row = rows + place * ScanRow.Bytes
  let probe = load<u32>(row, ScanRow.Name) ^ load<u32>(row, ScanRow.Mates)
  let slot: usize, owner: u32
  do {
    slot = slots + Slot.Bytes * (probe++ & mask)
    owner = load<u32>(slot, Slot.Owner)
  } while (owner && !haveOneKey(row, rows + (owner - 1) * ScanRow.Bytes))
  store<u32>(slot, place + 1, Slot.Owner)
  return slot
}

function haveOneKey(a: usize, b: usize): bool {
  return (
    load<u64>(a, ScanRow.Name) == load<u64>(b, ScanRow.Name) &&
    load<u32>(a, ScanRow.Name + 8) == load<u32>(b, ScanRow.Name + 8) &&
    load<u32>(a, ScanRow.Mates) == load<u32>(b, ScanRow.Mates)
  )
}

function put(out: usize, place: u32, how: i32): usize {
  store<u32>(out, place)
  store<i32>(out, how, 4)
  return out + 8
}

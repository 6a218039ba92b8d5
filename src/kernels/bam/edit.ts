import { Action, Bam } from '../binding/abi'
import { append, byteAt, putByte } from '../common/bytes'
import { DI, DS, DT, duplicateType, flagAfter, isDuplicateTag, Type } from '../common/tags'
import { appendIntegerTag, recordEnd, tagEnd, tagsStart } from './layout'

/**
 * Copies `count` checked records to `out`, each under its action. `sets` is 0, or the DS and DI of
 * each record. Returns the end of the output.
 */
export function editBam(at: usize, count: u32, actions: usize, sets: usize, out: usize): usize {
  for (let i: u32 = 0; i < count; i++, at = recordEnd(at)) {
    const action = byteAt(actions + i)
    if (action & Action.Omit) continue
    const record = out
    out = sets ? retag(out, at, action, sets + 8 * i) : append(out, at, recordEnd(at) - at)
    store<u32>(record, <u32>(out - record - 4))
    store<u16>(record + Bam.Flag, flagAfter(action, load<u16>(at + Bam.Flag)))
  }
  return out
}

/** Copies a record with new DT, DS and DI. */
function retag(out: usize, record: usize, action: u32, set: usize): usize {
  const end = recordEnd(record)
  out = append(out, record, tagsStart(record) - record)
  for (let tag = tagsStart(record); tag < end;) {
    const next = tagEnd(tag, end)
    if (!isDuplicateTag(tag)) out = append(out, tag, next - tag)
    tag = next
  }
  if (action & Action.Duplicate) {
    store<u16>(out, DT)
    store<u16>(putByte(out + 2, Type.Text), duplicateType(action))
    out = putByte(out + 5, 0)
  }
  if (!load<u32>(set)) return out
  return appendIntegerTag(appendIntegerTag(out, DS, load<u32>(set)), DI, load<u32>(set, 4))
}
